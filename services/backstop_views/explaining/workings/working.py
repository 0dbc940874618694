"""The working of any notice."""

from typing import Any

from backstop.contracts import catalogue
from backstop_views.explaining.derivation import Derivation
from backstop_views.explaining.finding import typed
from backstop_views.explaining.workings import (
    accounts,
    clearing_fund,
    contribution,
    facility,
    financing,
    left_over,
    losses,
    margin,
    recoveries,
    repos,
)
from backstop_views.explaining.workings.case import Case, steps
from backstop_views.sources.played import PlayedSource
from backstop_views.sources.source import Source

TITLE = "How its amounts are reached"
# Each has registered its notices with `steps`.
MODULES = accounts, clearing_fund, contribution, facility, financing, left_over, losses, margin, recoveries, repos


def work_out(source: Source, notice: dict[str, Any], replays: bool = False) -> Derivation:
    """It has figures and no terms. A type of notice from a later release has neither."""
    working = Derivation(part=TITLE)
    if kind := catalogue.notices().get(notice["type"]):
        case = Case(source, int(notice["sequence"]), replays or isinstance(source, PlayedSource))
        for step in steps(typed(kind, notice["data"]), case):
            working.figure(*step)
    return working
