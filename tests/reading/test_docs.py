from dataclasses import fields
from pathlib import Path

from dpviz import limits
from dpviz.reading import ReadOptions
from dpviz.reading.stated import rows

PAGE = (Path(__file__).parents[2] / "docs" / "input-files.md").read_text(encoding="utf-8")


def test_every_option_and_reason_is_documented():
    flags = [f"`--{option.name.replace('_', '-')}`" for option in fields(ReadOptions)]
    reasons = [f"| {value} |" for name, value in vars(rows).items() if name.isupper() and type(value) is str]
    assert reasons
    assert [entry for entry in flags + reasons if entry not in PAGE] == []


def test_every_limit_is_documented_with_its_value():
    for name in filter(str.isupper, vars(limits)):
        value = getattr(limits, name)
        spelled = [f"{value:,}", f"{value / 2**30:g} GB", f"{value / 2**20:g} MB", f"{value / 1000:,g} km"]
        assert any(f"| `{name}` | {text} " in PAGE for text in spelled), name
