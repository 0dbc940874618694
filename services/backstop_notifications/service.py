"""Which events notifications takes."""

from backstop.contracts.events.membership import MemberAdmitted
from backstop.service import Service, on, remember
from backstop.topology import NOTIFICATIONS
from backstop_notifications.state import State, evolve
from backstop_notifications.wording import (
    bank,
    cclf,
    claims,
    clearing_fund,
    contribution,
    controls,
    corrections,
    credits,
    margin,
    membership,
    payments,
    rounds,
)

service = Service(
    NOTIFICATIONS,
    State,
    evolve,
    [
        on(MemberAdmitted, remember),
        *membership.RULES,
        *contribution.RULES,
        *rounds.RULES,
        *payments.RULES,
        *claims.RULES,
        *credits.RULES,
        *corrections.RULES,
        *clearing_fund.RULES,
        *cclf.RULES,
        *margin.RULES,
        *bank.RULES,
        *controls.RULES,
    ],
)
