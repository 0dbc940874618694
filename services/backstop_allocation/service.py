"""Which messages allocation takes, and the rule that decides each."""

from backstop.contracts.commands import allocation as commands
from backstop.contracts.commands.corrections import RefundCredit, ReversePayment, ReviseRecovery
from backstop.contracts.events import contribution, membership
from backstop.contracts.events.clearing_fund import DepositApplied, UnpaidAllocationReported
from backstop.contracts.events.editions import EditionBegan
from backstop.contracts.events.house import CalendarAmended, DayBegan
from backstop.contracts.events.restatements import EnforcementReversed
from backstop.service import Feedback, Service, on, remember
from backstop.topology import ALLOCATION
from backstop_allocation import corrections, credits, leaving, payments, recording, repayments, reports, reversals
from backstop_allocation.bank import rules as bank
from backstop_allocation.changes import evolve
from backstop_allocation.earlier_top_ups import take_over_top_ups
from backstop_allocation.outlook import publish_outlook
from backstop_allocation.reports import recorded
from backstop_allocation.state import State

service = Service(
    ALLOCATION,
    State,
    evolve,
    [
        on(membership.MemberAdmitted, remember),
        on(membership.MemberAmended, remember),
        on(membership.RosterFrozen, remember),
        on(membership.LossEventDeclared, recorded(reports.declared)),
        on(membership.LossReported, recorded(reports.reported)),
        on(membership.OffMarketLossReported, recorded(reports.off_market_reported)),
        on(membership.ServiceLossReported, recorded(reports.service_reported)),
        on(membership.ReceiptRecorded, recorded(reports.received)),
        on(contribution.BoardToppedUp, recorded(reports.topped_up)),
        on(contribution.ReportPassedOn, reports.pass_on),
        on(contribution.ContributionRestated, corrections.take_restatement),
        on(commands.SubmitWithdrawal, leaving.submit),
        on(commands.VoidWithdrawal, leaving.void),
        on(membership.WithdrawalBreached, leaving.void_for_breach),
        on(commands.ReallocateLoss, leaving.reallocate),
        on(commands.RecordRecovery, repayments.record_recovery),
        on(ReviseRecovery, repayments.revise_recovery),
        on(membership.MemberReadmitted, repayments.pass_on_readmission),
        on(commands.RecordPayment, payments.record_payment),
        on(DepositApplied, payments.close_overdue),
        on(UnpaidAllocationReported, payments.close_overdue),
        on(Feedback, reversals.note_citation),
        on(ReversePayment, reversals.reverse_payment),
        on(EnforcementReversed, reversals.reverse_closure),
        on(RefundCredit, credits.refund),
        on(DayBegan, payments.report_overdue, recording.open_rounds),
        on(CalendarAmended, payments.extend_due_dates, leaving.extend_deadlines),
        on(EditionBegan, publish_outlook),
        on(contribution.LossPassedOn, reports.pass_on_from_format_1),
        on(contribution.TopUpsHandedOver, take_over_top_ups),
        *bank.RULES,
    ],
)
