"""Which messages membership takes, and the rule that decides each."""

from backstop.contracts.commands import corrections, deposits, members
from backstop.contracts.commands import losses as reports
from backstop.contracts.events.house import CalendarAmended, DayBegan, DayEnded
from backstop.service import Feedback, Service, on
from backstop.topology import MEMBERSHIP
from backstop_membership import (
    actual_deposits,
    admissions,
    enforcement,
    event_periods,
    excess,
    feedback,
    held_losses,
    joint_accounts,
    liquidity,
    losses,
    readmission,
    redrawing,
    required_deposits,
    rescission,
    restoring,
    returns,
    revisions,
    special_services,
    terminations,
    trades,
)
from backstop_membership.actual_deposits import call_deficiencies
from backstop_membership.changes import evolve
from backstop_membership.restoring import with_deposit_restored
from backstop_membership.state import State

service = Service(
    MEMBERSHIP,
    State,
    evolve,
    [
        on(members.AdmitMember, admissions.admit),
        on(members.InstructJointAccount, joint_accounts.instruct),
        on(members.GiveTerminationNotice, terminations.give_notice),
        on(members.AcceptTermination, terminations.accept),
        on(members.RecordTrade, trades.record_trade),
        on(members.RecordRates, readmission.record_rates),
        on(members.QuoteReadmission, readmission.quote),
        on(members.ReadmitMember, readmission.readmit),
        on(deposits.RecordDeposits, required_deposits.record, redrawing.after_deposits, call_deficiencies),
        on(deposits.RecordCollateral, actual_deposits.record_collateral, call_deficiencies),
        on(deposits.RecordSpecialDeposits, actual_deposits.record_special_deposits, call_deficiencies),
        on(deposits.AddToDeposit, actual_deposits.add, call_deficiencies),
        on(deposits.ReviewMember, excess.review),
        on(deposits.RequestExcess, with_deposit_restored(excess.request)),
        on(deposits.SubstituteSecurities, with_deposit_restored(excess.substitute), call_deficiencies),
        on(deposits.ApplyDeposit, with_deposit_restored(enforcement.apply_deposit), call_deficiencies),
        on(deposits.ConfirmSettled, with_deposit_restored(returns.confirm_settled)),
        on(deposits.ReturnDeposit, with_deposit_restored(returns.return_deposit)),
        on(reports.CeaseToAct, event_periods.cease_to_act),
        on(reports.DeclareNonDefaultLoss, event_periods.declare_non_default_loss),
        on(reports.RecordReceipt, losses.record_receipt),
        on(reports.ReportLoss, losses.report_loss),
        on(reports.ReportOffMarketLoss, losses.report_off_market_loss),
        on(reports.ReportServiceLoss, special_services.report_loss),
        on(reports.ReportUnpaidAllocation, enforcement.report_unpaid),
        on(reports.UseClearingFund, liquidity.use),
        on(reports.RepayClearingFund, liquidity.repay),
        on(corrections.ReviseLoss, revisions.revise_loss),
        on(corrections.ReviseOffMarketLoss, revisions.revise_off_market_loss),
        on(corrections.ReviseServiceLoss, revisions.revise_service_loss),
        on(corrections.ReviseResources, revisions.revise_resources),
        on(corrections.ReviseFundUse, liquidity.revise),
        on(corrections.ReverseEnforcement, restoring.reverse, call_deficiencies),
        on(corrections.AmendMember, admissions.amend),
        on(corrections.VoidTermination, terminations.void),
        on(corrections.RestateRoster, redrawing.restate_roster),
        on(corrections.RescindEvent, rescission.rescind, call_deficiencies),
        on(Feedback, feedback.take_in),
        on(DayEnded, terminations.announce_ends, feedback.follow_outlook, restoring.restore_deposits),
        on(DayEnded, liquidity.lapse, held_losses.release),
        on(DayBegan, call_deficiencies, terminations.chase_acceptances, returns.remind),
        on(CalendarAmended, event_periods.extend_periods, terminations.extend_acceptances),
    ],
    feedback=feedback.TAKEN,
)
