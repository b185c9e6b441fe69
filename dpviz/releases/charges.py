"""A ledger's charges as a table."""

from collections.abc import Iterable
from typing import Any

from dpviz.privacy.ledger import Account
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
