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


class Posted(Event, type="contribution.posted"):
    debit: str
    credit: str
    amount: Money
    memo: str
