"""Which messages allocation takes, and the rule that decides each."""

from backstop.contracts.commands.allocation import (
    ReallocateLoss,
    RecordPayment,
    RecordRecovery,
    SubmitWithdrawal,
    VoidWithdrawal,
)
from backstop.contracts.events.clearing_fund import DepositApplied, UnpaidAllocationReported
from backstop.contracts.events.contribution import LossPassedOn
from backstop.contracts.events.house import CalendarAmended, DayBegan
from backstop.contracts.events.membership import (
    LossEventDeclared,
    LossReported,
    MemberAdmitted,
    MemberReadmitted,
    OffMarketLossReported,
    RosterFrozen,
    ServiceLossReported,
    WithdrawalBreached,
)
from backstop.service import Service, on, remember
from backstop.topology import ALLOCATION
from backstop_allocation import payments, recoveries, rounds, waterfall, withdrawals
from backstop_allocation.bank import rules as bank
from backstop_allocation.changes import evolve
from backstop_allocation.conservation import check_conservation
from backstop_allocation.state import State

service = Service(
    ALLOCATION,
    State,
    evolve,
    [
        on(MemberAdmitted, remember),
        on(MemberReadmitted, remember),
        on(LossEventDeclared, remember),
        on(RosterFrozen, remember),
        on(LossReported, remember),
        on(LossPassedOn, remember, waterfall.charge_members, check_conservation),
        on(OffMarketLossReported, remember, waterfall.charge_counterparty, check_conservation),
        on(ServiceLossReported, remember, waterfall.charge_participants, check_conservation),
        on(SubmitWithdrawal, withdrawals.submit),
        on(VoidWithdrawal, withdrawals.void, rounds.allocate_all, check_conservation),
        on(WithdrawalBreached, withdrawals.void_for_breach, rounds.allocate_all, check_conservation),
        on(ReallocateLoss, rounds.reallocate, check_conservation),
        on(RecordPayment, payments.record_payment),
        on(DepositApplied, payments.close_overdue),
        on(UnpaidAllocationReported, payments.close_overdue),
        on(RecordRecovery, recoveries.record_recovery),
        on(DayBegan, payments.report_overdue, rounds.allocate_all, check_conservation),
        on(CalendarAmended, payments.extend_due_dates, withdrawals.extend_deadlines),
        *bank.RULES,
    ],
)
