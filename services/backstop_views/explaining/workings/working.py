"""The working of any notice."""

from typing import Any

from backstop.contracts import catalogue
from backstop_views.explaining.derivation import Derivation
from backstop_views.explaining.finding import typed
from backstop_views.explaining.workings import accounts, clearing_fund, facility, financing, losses, margin, repos
from backstop_views.explaining.workings.case import Case, steps
from backstop_views.sources.source import Source

TITLE = "How its amounts are reached"
# Each has registered its notices with `steps`.
MODULES = accounts, clearing_fund, facility, financing, losses, margin, repos


def work_out(source: Source, notice: dict[str, Any]) -> Derivation:
    """It has figures and no terms. A type of notice from a later release has neither."""
    working = Derivation(part=TITLE)
    if kind := catalogue.notices().get(notice["type"]):
        for step in steps(typed(kind, notice["data"]), Case(source, int(notice["sequence"]))):
            working.figure(*step)
    return working
