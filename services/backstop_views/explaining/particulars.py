"""A notice's fields as people read them, and the parts that add up to its amount."""

from collections.abc import Iterator
from typing import Any

from backstop.contracts import catalogue
from backstop.contracts.events.margin import RequiredFundDeposit
from backstop.contracts.notices.margin import RequiredFundDepositNotice
from backstop.money import parse_dollars
from backstop_notifications.queries import deposit_components
from backstop_views.explaining.finding import typed
from backstop_views.sheet import Dollars, Sheet

_MADE_UP = "How the amount is made up"
_SHOWN_ALREADY = ("number", "issued_on", "text")
_SPELLINGS = {"var": "VaR", "gcf": "GCF"}


def particulars_sheet(notice: dict[str, Any]) -> Sheet:
    data = {name: value for name, value in notice["data"].items() if name not in _SHOWN_ALREADY}
    contract = catalogue.notices().get(notice["type"])
    parsed = typed(contract, notice["data"]) if contract else None
    return Sheet("Particulars", ["Field", "Value"], list(_fields("", data, parsed)))


def parts_sheet(notice: dict[str, Any], record: dict[str, Any]) -> Sheet | None:
    """`record` is that of the notice's explanation. None if the amount is not a sum."""
    if notice["type"] == RequiredFundDepositNotice.type:
        return components_sheet(typed(RequiredFundDepositNotice, notice["data"]))
    if "recorded" in record:
        return None
    # A CCLF amount's steps are all working, and only those of a `Derivation` are terms.
    terms = [step for step in record["steps"] if "figure" in step and step["amount"] is not None]
    rows = [[step["step"], step["part"], step["amount"]] for step in terms]
    return Sheet(_MADE_UP, ["Step", "Of", "Amount"], rows) if rows else None


def components_sheet(deposit: RequiredFundDeposit) -> Sheet:
    rows = [[capitalised(name), Dollars(amount)] for name, amount in deposit_components(deposit).items() if amount]
    return Sheet(_MADE_UP, ["Component", "Amount"], rows)


def _fields(label: str, wire: Any, parsed: Any) -> Iterator[tuple[str, object]]:
    """Money is known by being a string on the wire and a whole number in the contract."""
    if isinstance(wire, dict):
        for key, value in wire.items():
            if isinstance(parsed, dict):
                yield from _fields(f"{label}: {key}", value, parsed.get(key))
            else:
                name = " ".join(_SPELLINGS.get(word, word) for word in key.split("_"))
                yield from _fields(
                    f"{label}: {name}" if label else capitalised(name), value, getattr(parsed, key, None)
                )
    elif isinstance(wire, list) and any(isinstance(item, dict) for item in wire):
        for place, item in enumerate(wire):
            yield from _fields(f"{label} {place + 1}", item, parsed[place] if parsed else None)
    elif isinstance(wire, list):
        yield from [(label, ", ".join(map(str, wire)))] if wire else []
    elif wire is not None:
        yield label, Dollars(parse_dollars(wire)) if isinstance(wire, str) and isinstance(parsed, int) else wire


def capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]
