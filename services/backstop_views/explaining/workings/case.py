"""What a notice's working may draw on, and the one function that each kind of notice extends."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import singledispatch
from itertools import islice

from pydantic_core import to_json

from backstop.contracts.base import Notice
from backstop.money import Cents, usd
from backstop.rulebooks.rulebook import Rulebook
from backstop_views.explaining.finding import N, typed
from backstop_views.sources.source import Source
from backstop_views.tables.cclf_explanation import Step as Step

OTHER_EDITION = "An earlier edition of the rules decided it"
# The type comes before any text of a user's.
_ENVELOPE = 200


@dataclass(frozen=True)
class Case:
    """The notice numbered `sequence`. A member's working draws on its own notices, so it can check each step."""

    source: Source
    sequence: int

    @property
    def rulebook(self) -> Rulebook:
        return self.source.states.intake.rulebook

    def earlier(self, *kinds: type[N], **fields: object) -> list[N]:
        """The notices of these kinds that came before it, and have these values."""
        by_type = {kind.type.encode(): kind for kind in kinds}
        of_type = re.compile(b'"type":"(%b)"' % b"|".join(map(re.escape, by_type))).search
        values, found = [to_json(value) for value in fields.values()], []
        for body in islice(self.source.notices(), self.sequence - 1):
            if (match := of_type(body, 0, _ENVELOPE)) and all(value in body for value in values):
                found.append(typed(by_type[match[1]], json.loads(body)["data"]))
        return [notice for notice in found if all(getattr(notice, name) == fields[name] for name in fields)]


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
