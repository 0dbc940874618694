"""What contribution knows."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from backstop.contracts.events.contribution import Contributed, EarlierTopUp, EarlierUse
from backstop.contracts.events.membership import DivisionLoss
from backstop.money import Cents
from backstop.service import HouseState


class Need(NamedTuple):
    """One division's part of a report, after the defaulter's own resources."""

    event_period: date
    remaining: Cents
    weight: Cents

    @classmethod
    def of(cls, loss: DivisionLoss) -> "Need":
        return cls(loss.event_period, loss.remaining, loss.aggregate_average_rfd)


@dataclass
class Report:
    event: str
    day: date
    needs: dict[str, Need]


class Figure(NamedTuple):
    """A capital figure, which came `after` so many reports."""

    day: date
    after: int
    quarter_end: date
    amount: Cents


class Window(NamedTuple):
    """One Corporate Contribution: its `whole`, and what is `left` of it for periods that begin by `last_day`."""

    first_use: date
    last_day: date
    whole: Cents = 0
    left: Cents = 0


@dataclass
class State(HouseState):
    """Reports, windows and top-ups are numbered from 1. `contributed` has an entry for each report passed on."""

    figures: list[Figure] = field(default_factory=list)
    reports: list[Report] = field(default_factory=list)
    met: dict[int, dict[str, Cents]] = field(default_factory=dict)
    top_ups: list[EarlierTopUp] = field(default_factory=list)
    events: set[str] = field(default_factory=set)

    windows: list[Window] = field(default_factory=list)
    contributed: list[Contributed] = field(default_factory=list)
    balances: dict[str, Cents] = field(default_factory=dict)
    # By the account that paid, and then the loss account.
    spent: dict[str, dict[str, Cents]] = field(default_factory=dict)

    # For reading format 1: the Board's money that it spent, the report in hand, and the last that had to wait.
    earlier_uses: list[EarlierUse] = field(default_factory=list)
    applying: dict[str, Cents] = field(default_factory=dict)
    waited_through: int = 0

    @property
    def capital(self) -> dict[date, Cents]:
        return {figure.quarter_end: figure.amount for figure in self.figures}

    @property
    def waiting(self) -> list[Report]:
        return self.reports[len(self.contributed) :]

    def balance(self, account: str) -> Cents:
        return self.balances.get(account, 0)
