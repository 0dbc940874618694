"""Which messages contribution takes, and the rule that decides each."""

from backstop.contracts.commands.contribution import RecordCapital, TopUpContribution
from backstop.contracts.commands.corrections import ReviseCapital, ReviseTopUp
from backstop.contracts.events.editions import EditionBegan
from backstop.contracts.events.house import CalendarAmended
from backstop.contracts.events.membership import LossEventDeclared, LossReported, ReceiptRecorded
from backstop.contracts.events.outlook import OutlookPassedOn
from backstop.contracts.events.restatements import LossesRestated
from backstop.service import Evolve, Service, on, remember
from backstop.topology import CONTRIBUTION
from backstop_contribution import application, changes, format_1, funding
from backstop_contribution.application import apply_to_waiting_losses
from backstop_contribution.state import State

service = Service(
    CONTRIBUTION,
    State,
    Evolve(changes.evolve, format_1.evolve),
    [
        on(RecordCapital, funding.record_capital, apply_to_waiting_losses),
        on(TopUpContribution, funding.top_up),
        on(ReviseCapital, funding.revise_capital),
        on(ReviseTopUp, funding.revise_top_up),
        on(LossEventDeclared, remember),
        on(LossReported, remember, apply_to_waiting_losses),
        on(ReceiptRecorded, application.note_receipt),
        on(LossesRestated, remember, application.restate),
        on(OutlookPassedOn, application.take_outlook),
        on(CalendarAmended, funding.extend_windows),
        on(EditionBegan, format_1.hand_over),
    ],
)
