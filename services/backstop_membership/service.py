"""Which messages membership takes, and the rule that decides each."""

from backstop.contracts.commands.deposits import RecordCollateral, RecordDeposits
from backstop.contracts.commands.losses import CeaseToAct, DeclareNonDefaultLoss, ReportLoss
from backstop.contracts.commands.members import AcceptTermination, AdmitMember, GiveTerminationNotice
from backstop.contracts.events.allocation import WithdrawalSubmitted, WithdrawalVoided
from backstop.contracts.events.calculated_deposits import DepositsCalculated
from backstop.contracts.events.house import CalendarAmended, DayBegan
from backstop.service import Feedback, Service, on
from backstop.topology import MEMBERSHIP
from backstop_membership import admissions, deposits, event_periods, losses, terminations
from backstop_membership.changes import evolve
from backstop_membership.state import State

service = Service(
    MEMBERSHIP,
    State,
    evolve,
    [
        on(AdmitMember, admissions.admit),
        on(RecordDeposits, deposits.record_deposits),
        on(RecordCollateral, deposits.record_collateral),
        on(CeaseToAct, event_periods.cease_to_act),
        on(DeclareNonDefaultLoss, event_periods.declare_non_default_loss),
        on(ReportLoss, losses.report_loss),
        on(GiveTerminationNotice, terminations.give_notice),
        on(AcceptTermination, terminations.accept),
        on(DayBegan, terminations.chase_acceptances),
        on(CalendarAmended, event_periods.extend_periods, terminations.extend_acceptances),
        on(Feedback, deposits.take_in_calculated_deposits, terminations.take_in_withdrawals),
    ],
    feedback=[DepositsCalculated, WithdrawalSubmitted, WithdrawalVoided],
)
