"""The check on a result that comes back from a ledger."""

from dpviz.errors import InputError
from dpviz.privacy.ledger import Document


def require_format(stored: Document, format: str, version: int) -> None:
    what = format.removeprefix("dpviz-")
    if stored.get("format") != format or not isinstance(stored.get("version"), int):
        raise InputError(f"That result is not a {what}. `dpviz ledger show` says what each charge bought.")
    if stored["version"] > version:
        raise InputError(
            f"That {what} was made by a newer dpviz (version {stored['version']}; this one reads up to "
            f"{version}). Upgrade dpviz to open it."
        )
