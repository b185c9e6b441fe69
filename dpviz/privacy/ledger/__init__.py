"""The ledger: one budget, the charges against it, and what each of them bought."""

from dpviz.privacy.ledger.account import Account, Charge, Document, Order, create, now, read, result, spend

__all__ = ["Account", "Charge", "Document", "Order", "create", "now", "read", "result", "spend"]
