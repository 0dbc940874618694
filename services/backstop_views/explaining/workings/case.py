"""What a notice's working may draw on, and the one function that each kind of notice extends."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import singledispatch

from backstop.contracts.base import Notice
from backstop.money import Cents, usd
from backstop.rulebooks.rulebook import Rulebook
from backstop_views.explaining.finding import N, notices_before
from backstop_views.sources.source import Source
from backstop_views.tables.cclf_explanation import Step as Step

OTHER_EDITION = "An earlier edition of the rules decided it"


@dataclass(frozen=True)
class Case:
    """The notice numbered `sequence`. Other members appear in its working only in totals."""

    source: Source
    sequence: int
    # Whether it may read margin's whole history, which takes minutes in an old house.
    replays: bool = False

    @property
    def rulebook(self) -> Rulebook:
        return self.source.states.intake.rulebook

    def earlier(self, *kinds: type[N], **fields: object) -> list[N]:
        return notices_before(self.source, self.sequence, *kinds, **fields)

    def net(self, more: type[Notice], less: type[Notice], **fields: object) -> Cents:
        """The amounts of the earlier notices of one kind, less those of its opposite."""
        return sum(dict(n)["amount"] * (-1 if isinstance(n, less) else 1) for n in self.earlier(more, less, **fields))


@singledispatch
def steps(notice: Notice, case: Case) -> Iterator[Step]:
    """A notice that states no amount has none."""
    yield from ()


def recorded(step: str, amount: Cents, working: str = "As operations recorded it") -> Step:
    """A fact from outside, which no rule decides."""
    return step, working, amount, ""


def checked(step: str, working: str, stated: Cents, derived: Cents, rule: str) -> Step:
    """The notice's own figure. A working that does not give it must not seem to."""
    if derived != stated:
        working = f"{OTHER_EDITION}. Today it would be {usd(derived)}: {working}"
    return step, working, stated, rule


def unless_nil(*some: Step) -> Iterator[Step]:
    return (step for step in some if step[2])
