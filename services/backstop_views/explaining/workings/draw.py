"""One draw on the CCLF, as far as its notices have told it."""

import json
from dataclasses import dataclass, field, replace
from itertools import islice

from backstop.contracts.base import Notice
from backstop.contracts.notices import cclf_financing as notices
from backstop.money import Cents
from backstop_views.explaining.finding import typed
from backstop_views.explaining.workings.case import Case

# A draw's notices come together, in this order.
_STAGES: tuple[type[Notice], ...] = (
    notices.CclfFinancingAmountNotice,
    notices.CclfRemainingFinancingNotice,
    notices.CclfTransactionOpenedNotice,
    notices.CclfShortfallNotice,
)
_PLACES = {kind.type: place for place, kind in enumerate(_STAGES)}


@dataclass
class Draw:
    """`start` is the case of its first notice. `available` is each lender's room after its own deliveries."""

    start: Case
    financing: dict[str, Cents] = field(default_factory=dict)
    remaining: Cents = 0
    available: dict[str, Cents] = field(default_factory=dict)
    lent: dict[str, Cents] = field(default_factory=dict)


def draw_before(case: Case, notice_type: str) -> Draw:
    """What the draw's notices had said before this one, which is of that type."""
    draw, stage = Draw(case), _PLACES[notice_type]
    for body in reversed(list(islice(case.source.notices(), case.sequence - 1))):
        earlier = json.loads(body)
        if _PLACES.get(earlier["type"], stage + 1) > stage:
            break
        stage, draw.start = _PLACES[earlier["type"]], replace(case, sequence=int(earlier["sequence"]))
        match typed(_STAGES[stage], earlier["data"]):
            case notices.CclfFinancingAmountNotice(member=member, amount=amount):
                draw.financing.setdefault(member, amount)
            case notices.CclfRemainingFinancingNotice(member=member, amount=amount, available=available):
                draw.remaining, draw.available[member] = amount, available
            case notices.CclfTransactionOpenedNotice(member=member, amount=amount):
                draw.lent[member] = draw.lent.get(member, 0) + amount
    return draw
