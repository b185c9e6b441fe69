"""The ledger: one budget, the charges against it, and what each of them bought.

It knows nothing of the pickups. Charges add up by basic composition.
"""

import json
import secrets
import sqlite3
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from fractions import Fraction
from pathlib import Path
from typing import Any

from dpviz.errors import require_number
from dpviz.privacy.ledger import database as ledger_file
from dpviz.privacy.ledger.amounts import Amount, written
from dpviz.privacy.ledger.database import LedgerError

Document = dict[str, Any]


@dataclass(frozen=True)
class Order:
    """What is to be bought. All of it is public."""

    kind: str  # "release", "map" or "histogram"
    algorithm: str
    settings: str  # a digest of the public settings
    person: str | None  # the column that says whose each row is
    cost: Amount
    counted: bool = False  # whether one pickup of a row's count is protected, and not the whole row

    @property
    def unit(self) -> str:
        return "person" if self.person is not None else "pickup" if self.counted else "row"


@dataclass(frozen=True)
class Charge:
    id: str
    time: str
    request: str
    order: Order
    finished: bool  # no one can read the ledger during a run, so False means that the run died


@dataclass(frozen=True)
class Account:
    """A ledger as it stood when it was read."""

    path: Path
    created: str
    budget: Amount
    practice: bool
    charges: tuple[Charge, ...]

    @property
    def spent(self) -> Amount:
        return sum((charge.order.cost for charge in self.charges), Amount())

    @property
    def left(self) -> Amount:
        return self.budget - self.spent

    @property
    def unit(self) -> str | None:
        """What the total protects. Protecting a row protects each of its pickups, but not the reverse."""
        units = [charge.order.unit for charge in self.charges]
        return "pickup" if "pickup" in units else next(iter(units), None)

    def finished(self, kind: str) -> list[Charge]:
        return [charge for charge in self.charges if charge.finished and charge.order.kind == kind]

    def charge_for(self, request: str | None) -> Charge | None:
        return next((charge for charge in self.charges if charge.request == request), None)

    @property
    def persons(self) -> list[str]:
        """The columns that the charges took their people from."""
        return list(dict.fromkeys(c.order.person for c in self.charges if c.order.person is not None))

    def cost_of(self, order: Order) -> Amount:
        """What the order would be charged. Three thirds of a budget can exceed it by a rounding error."""
        return order.cost.trimmed_to(self.left, self.budget)

    def bought(self, charge: Charge, order: Order) -> bool:
        """Whether this charge was for such an order."""
        return charge.order == replace(order, cost=order.cost.trimmed_to(charge.order.cost, self.budget))

    def admit(self, order: Order, request: str | None) -> Charge | None:
        """Refuse an order that may not run. For a request already served, return its charge."""
        if earlier := self.charge_for(request):
            if not self.bought(earlier, order):
                raise LedgerError(
                    f"The request {request} was already served with other settings, as {earlier.id}. "
                    "Give this one a new name."
                )
            return earlier
        if self.unit and (self.unit == "person") != (order.unit == "person"):
            fix = "Name the person column" if self.unit == "person" else "Leave out the person column"
            raise LedgerError(
                f"This ledger's charges protect one {self.unit}, and this would "
                f"protect one {order.unit}. The two do not add up. {fix}, or use another ledger."
            )
        after = self.left - self.cost_of(order)
        if after.epsilon < 0 or after.delta < 0:
            fix = "Lower δ, or choose an algorithm that needs none, such as noisy-map."
            if after.epsilon < 0:
                fix = "Lower ε." if self.left.epsilon else "Its results can still be fetched for free."
            raise LedgerError(
                f"This would overdraw the budget: it costs {order.cost}, and the ledger has {self.left} "
                f"left. {fix}"
            )
        return None


def create(path: Path, epsilon: float, delta: float, *, practice: bool = False) -> None:
    epsilon = require_number("The budget's epsilon (ε)", epsilon, above=0)
    delta = require_number("The budget's delta (δ)", delta, at_least=0, below=1)
    with ledger_file.created(path) as database:
        row = now(), written(epsilon), written(delta), practice
        database.execute("INSERT INTO budget VALUES (?, ?, ?, ?)", row)


def read(path: Path) -> Account:
    with ledger_file.opened(path) as database:
        return _account(database, path)


def result(path: Path, id: str) -> Document:
    """What a charge bought. This is free."""
    with ledger_file.opened(path) as database:
        return _result(database, path, id)


def spend(
    path: Path, order: Order, request: str | None, time: str, run: Callable[[str, Account], Document]
) -> Document:
    """Charge for `order`, call `run(id, account)`, and keep what it returns. A request is served once.

    `account` is the ledger just before the charge, which settles the order's exact cost.
    The charge is on disk before the run starts, and the result before anyone sees it. There is no refund:
    whether a run dies may depend on its noise and on the rows.
    """
    with ledger_file.opened(path, to_write=True) as database:
        account = _account(database, path)
        if earlier := account.admit(order, request):
            return _result(database, path, earlier.id)
        id = secrets.token_hex(8)
        if order.counted:
            ledger_file.allow_counts(database)
        facts = order.kind, order.algorithm, order.settings, order.person, *account.cost_of(order).texts
        database.execute(
            "INSERT INTO charges (id, time, request, kind, algorithm, settings, person, epsilon, delta) "
            "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (id, time, id if request is None else request, *facts),
        )
        if order.counted:
            database.execute("UPDATE charges SET counted = 1 WHERE id = ?", (id,))
        database.execute("COMMIT")
        bought = json.dumps(run(id, account), allow_nan=False)
        database.execute("UPDATE charges SET result = ? WHERE id = ?", (bought, id))
        return _result(database, path, id)


def _account(database: sqlite3.Connection, path: Path) -> Account:
    budgets = database.execute("SELECT created, epsilon, delta, practice FROM budget").fetchall()
    rows = database.execute(
        "SELECT number, id, time, request, kind, algorithm, settings, person, epsilon, delta, "
        f"typeof(result) = 'text', {'counted' if ledger_file.has_counts(database) else 0} FROM charges ORDER "
        "BY number"
    ).fetchall()
    try:
        ((created, epsilon, delta, practice),) = budgets
        account = Account(path, created, _amount(epsilon, delta), bool(practice), tuple(map(_charge, rows)))
    except (TypeError, ValueError):
        raise ledger_file.damaged(path) from None
    if [row[0] for row in rows] != list(range(1, len(rows) + 1)):
        raise ledger_file.damaged(path)
    return account


def _charge(row: tuple[Any, ...]) -> Charge:
    _, id, time, request, kind, algorithm, settings, person, epsilon, delta, finished, counted = row
    order = Order(kind, algorithm, settings, person, _amount(epsilon, delta), bool(counted))
    return Charge(id, time, request, order, bool(finished))


def _amount(epsilon: str, delta: str) -> Amount:
    require_number("ε", float(epsilon), above=0)
    return Amount(Fraction(epsilon), Fraction(delta if require_number("δ", float(delta), at_least=0) else 0))


def _result(database: sqlite3.Connection, path: Path, id: str) -> Document:
    row = database.execute("SELECT result FROM charges WHERE id = ?", (id,)).fetchone()
    if row is None:
        raise LedgerError(f"The ledger has no charge {id}. `dpviz ledger show` lists those that it has.")
    if row[0] is None:
        raise LedgerError(
            f"The run for charge {id} died before it had a result, and its charge stands. "
            "To try again, make a new request, which is charged anew."
        )
    try:
        return dict(json.loads(row[0]))
    except (TypeError, ValueError):
        raise ledger_file.damaged(path) from None


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
