"""Which messages allocation takes, and the rule that decides each."""

from backstop.contracts.commands.allocation import (
    ReallocateLoss,
    RecordPayment,
    RecordRecovery,
    SubmitWithdrawal,
    VoidWithdrawal,
)
from backstop.contracts.events.contribution import LossPassedOn
from backstop.contracts.events.house import CalendarAmended, DayBegan
from backstop.contracts.events.membership import LossEventDeclared, LossReported, MemberAdmitted, RosterFrozen
from backstop.service import Service, on, remember
from backstop.topology import ALLOCATION
from backstop_allocation import payments, recoveries, rounds, withdrawals
from backstop_allocation.changes import evolve
from backstop_allocation.state import State
from backstop_allocation.waterfall import charge_members, check_conservation

service = Service(
    ALLOCATION,
    State,
    evolve,
    [
        on(MemberAdmitted, remember),
        on(LossEventDeclared, remember),
        on(RosterFrozen, remember),
        on(LossReported, remember),
        on(LossPassedOn, remember, charge_members, check_conservation),
        on(SubmitWithdrawal, withdrawals.submit),
        on(VoidWithdrawal, withdrawals.void, rounds.allocate_all, check_conservation),
        on(ReallocateLoss, rounds.reallocate, check_conservation),
        on(RecordPayment, payments.record_payment),
        on(RecordRecovery, recoveries.record_recovery),
        on(DayBegan, payments.report_overdue, rounds.allocate_all, check_conservation),
        on(CalendarAmended, payments.extend_due_dates, withdrawals.extend_deadlines),
    ],
)
