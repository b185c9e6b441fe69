"""The library's messages, which name flags, as a page says them."""

import re
from dataclasses import fields

from dpviz import text
from dpviz.reading import ReadOptions

_CONTROLS = {option.name.replace("_", "-"): option.metadata["label"] for option in fields(ReadOptions)} | {
    "region": "File of the region",
    "box": "Box",
    "zones": "File of zones",
    "zones-key": "Column of IDs",
    "streets": "File of streets",
    "sites": "File of sites",
    "group-by": "Limit per",
    "per-group": "At most",
}
_FLAG = re.compile(rf"(?<![\w-])--(?:[a-z]+-read )?({'|'.join(sorted(_CONTROLS, key=len)[::-1])})(?![\w-])")


def said(message: object) -> str:
    """As inert Markdown, with each flag replaced by the name of its control."""
    return text.plain(_FLAG.sub(lambda flag: f"“{_CONTROLS[flag[1]]}”", str(message)))
