"""What allocation knows that the services above it need. Membership takes it in, and passes on contribution's part."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money
from backstop.topology import ALLOCATION, MEMBERSHIP


class BookOutlook(Contract):
    """One Event Period's rounds. `closed_to` are the members on its roster that no round can charge again."""

    division: str
    event_period: date
    service: str | None
    withdrawal_deadline: date | None
    has_waiting: bool
    closed_to: list[str]


class BoardUse(Contract):
    """`event` is the one that the Board's money was for, if it was for one."""

    event: str | None
    division: str
    event_period: date
    amount: Money


class OutlookChanged(Event, type="allocation.outlook_changed", publisher=ALLOCATION):
    """Each replaces the last, whole. `not_noticed`, `paid_up` and `spared` are by division.

    `paid_up` have withdrawn and been charged their cap. `receipts_met` is by receipt, and `met_early` by report:
    what money in hand met of it before the Corporate Contribution came.
    """

    books: list[BookOutlook] = []
    not_noticed: dict[str, dict[str, Money]] = {}
    paid_up: dict[str, list[str]] = {}
    spared: dict[str, dict[str, dict[date, Money]]] = {}
    receipts_met: dict[int, Money] = {}
    met_early: dict[int, dict[str, Money]] = {}
    board_used: list[BoardUse] = []


class OutlookPassedOn(Event, type="membership.outlook_passed_on", publisher=MEMBERSHIP):
    met_early: dict[int, dict[str, Money]]
    board_used: list[BoardUse]
