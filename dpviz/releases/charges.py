"""A ledger's charges as a table."""

from collections.abc import Iterable
from typing import Any

from dpviz.errors import InputError
from dpviz.privacy.ledger import Account, Document
from dpviz.releases.statement import column_called


def charge_rows(account: Account) -> list[dict[str, Any]]:
    return [
        {
            "id": charge.id,
            "time": charge.time,
            "kind": charge.order.kind,
            "algorithm": charge.order.algorithm,
            "epsilon": charge.order.cost.numbers[0],
            "delta": charge.order.cost.numbers[1],
            "unit": charge.order.unit,
            "person": charge.order.person,
            "result": "stored" if charge.finished else "died",
        }
        for charge in account.charges
    ]


def about_persons(columns: Iterable[str]) -> str | None:
    """A ledger cannot tell whether two columns name the same people."""
    if len(distinct := list(dict.fromkeys(columns))) < 2:
        return None
    return (
        f"This ledger takes its people from {' and from '.join(map(column_called, distinct))}. Its total "
        "holds for one person only if those name the same people. If one names trips, it protects trips."
    )


def require_format(stored: Document, format: str, version: int) -> None:
    what = format.removeprefix("dpviz-")
    if stored.get("format") != format or not isinstance(stored.get("version"), int):
        raise InputError(f"That result is not a {what}. `dpviz ledger show` says what each charge bought.")
    if stored["version"] > version:
        raise InputError(
            f"That {what} was made by a newer dpviz (version {stored['version']}; this one reads up to "
            f"{version}). Upgrade dpviz to open it."
        )
