"""Which messages contribution takes, and the rule that decides each."""

from backstop.contracts.commands.contribution import RecordCapital, TopUpContribution
from backstop.contracts.events.house import CalendarAmended
from backstop.contracts.events.membership import LossEventDeclared, LossReported
from backstop.service import Service, on, remember
from backstop.topology import CONTRIBUTION
from backstop_contribution import funding
from backstop_contribution.application import apply_to_waiting_losses
from backstop_contribution.state import State, evolve

service = Service(
    CONTRIBUTION,
    State,
    evolve,
    [
        on(RecordCapital, funding.record_capital, apply_to_waiting_losses),
        on(TopUpContribution, funding.top_up),
        on(LossEventDeclared, remember),
        on(LossReported, remember, apply_to_waiting_losses),
        on(CalendarAmended, funding.extend_windows),
    ],
)
