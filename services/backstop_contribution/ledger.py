"""The accounts. Every posting moves money from one to another, so the balances always sum to zero."""

from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.fields import Money

EQUITY = "equity"


def contribution_account(window: int) -> str:
    return f"contribution:{window}"


def board_account(event: str | None) -> str:
    return "board" if event is None else f"board:{event}"


def loss_account(division: str, event_period: date) -> str:
    return f"losses:{division}:{event_period}"


def is_loss_account(account: str) -> bool:
    return account.startswith("losses:")


def window_of(account: str) -> int:
    """The number in a `contribution_account`, and 0 for any other."""
    kind, _, window = account.partition(":")
    return int(window) if kind == "contribution" else 0


class Posted(Event, type="contribution.posted"):
    debit: str
    credit: str
    amount: Money
    memo: str
