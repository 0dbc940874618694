"""Which messages cclf takes, and the rule that decides each."""

from backstop.contracts.commands import cclf as sizing_commands
from backstop.contracts.commands import cclf_financing as financing_commands
from backstop.contracts.commands import cclf_readiness as readiness_commands
from backstop.contracts.events.house import CalendarAmended, DayBegan, DayEnded
from backstop.contracts.events.membership import (
    LossEventDeclared,
    LossEventRescinded,
    MemberAdmitted,
    MemberAmended,
    MembershipEndChanged,
)
from backstop.service import Service, on
from backstop.topology import CCLF
from backstop_cclf import (
    defaults,
    financing,
    members,
    purchases,
    readiness,
    repurchases,
    resets,
    reversals,
    studies,
    terminations,
)
from backstop_cclf.changes import evolve
from backstop_cclf.duties import report_lapses
from backstop_cclf.monitoring import watch_commitments
from backstop_cclf.obligations import record_obligations
from backstop_cclf.reports import report_funding
from backstop_cclf.repurchases import settle_repurchases
from backstop_cclf.state import State
from backstop_cclf.terminations import expire_overdue

COMMANDS = [
    on(sizing_commands.RecordObligations, record_obligations),
    on(sizing_commands.SizeFacility, resets.size_facility, resets.take_effect, report_funding),
    on(sizing_commands.CancelSizing, resets.cancel_sizing),
    on(sizing_commands.ChangeResetPeriod, resets.change_reset_period),
    on(sizing_commands.IssueEstimates, studies.issue_estimates),
    on(sizing_commands.AssessFacility, studies.assess),
    on(financing_commands.RecordLiquidResources, financing.record_liquid_resources),
    on(financing_commands.DeclareCclfEvent, financing.declare_event, expire_overdue),
    on(financing_commands.DrawAgain, financing.draw_again, expire_overdue),
    on(financing_commands.RecordLiquidatingTrade, repurchases.liquidate, settle_repurchases),
    on(financing_commands.Repurchase, repurchases.repurchase, settle_repurchases),
    on(financing_commands.CloseOut, terminations.close_out),
    on(financing_commands.ReverseDraw, reversals.reverse_draw),
    on(financing_commands.CancelRepurchase, reversals.cancel_repurchase),
    on(financing_commands.Reinstate, reversals.reinstate, expire_overdue),
    on(readiness_commands.RecordAttestation, readiness.record_attestation),
    on(readiness_commands.DemandAttestation, readiness.demand_attestation),
    on(readiness_commands.RecordDueDiligence, readiness.record_due_diligence),
    on(readiness_commands.ScheduleTest, readiness.schedule_test),
    on(readiness_commands.RecordTestParticipation, readiness.record_participation),
]

service = Service(
    CCLF,
    State,
    evolve,
    [
        *(on(command, members.only_with_a_cclf, *rules) for command, rules in COMMANDS),
        on(MemberAdmitted, members.remember_member),
        on(MembershipEndChanged, members.remember_member),
        on(MemberAmended, members.amend_member, watch_commitments),
        on(
            LossEventDeclared,
            members.remember_loss_event,
            terminations.default_holder,
            defaults.set_deliveries_aside,
            defaults.lose_commitment,
        ),
        on(
            LossEventRescinded,
            members.remember_loss_event,
            defaults.end_event,
            defaults.restore_holder,
            expire_overdue,
            watch_commitments,
        ),
        on(DayEnded, terminations.expire),
        on(
            DayBegan,
            resets.take_effect,
            settle_repurchases,
            terminations.warn,
            watch_commitments,
            report_funding,
            report_lapses,
        ),
        on(CalendarAmended, resets.keep_notice_periods, purchases.postpone_purchases),
    ],
)
