"""Numbers as people read them, and users' text made inert for Markdown and for Plotly."""

import html
import math
import re

# No more than Markdown needs, since a screen reader is given a label with its backslashes.
_PUNCTUATION = re.compile(r"([\\`*_\[\]<>#~$&|]|^[-+=:]|:(?=\w)|(?<=\d)[.)]$)")
# Streamlit turns these into links, icons and arrows even when they are escaped, but never in code.
_LIVE = re.compile(r"://|www\.|\S@\S|:[\w+/-]+:|^(<->|->|<-|--|>=|<=|~=)$", re.IGNORECASE)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def plain(text: object) -> str:
    """Markdown that shows `text` exactly as it is."""
    return " ".join(_code(w) if _LIVE.search(w) else _PUNCTUATION.sub(r"\\\1", w) for w in str(text).split())


def hover(text: object) -> str:
    """`text` for a Plotly label or tooltip, which would read tags and %{...} in it."""
    return html.escape(str(text), quote=False).replace("%", "&#37;").replace("$", "&#36;")


def number(value: float) -> str:
    """A parameter such as ε or δ, in three digits: 0.003, 20, 10⁻⁶ or 3×10⁻⁵."""
    if value == 0 or 1e-4 <= abs(value) < 1e6:
        return f"{float(f'{value:.3g}'):g}"
    digits, exponent = f"{value:.2e}".split("e")
    power = f"10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return power if float(digits) == 1 else f"{float(digits):g}×{power}"


def step(eta: float) -> str:
    """η as the solver takes it: one over a whole number of rounds."""
    rounds = round(1 / eta)
    return "1" if rounds == 1 else f"1/{rounds}"


def length(metres: float | None) -> str:
    if metres is None or not math.isfinite(metres):
        return "no site"
    return f"{metres:,.0f}\u00a0m" if abs(metres) < 10_000 else f"{metres / 1000:,.1f}\u00a0km"


def _code(word: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", word)), default=0))
    return f"{fence} {word} {fence}"
