"""How each event changes what cclf knows."""

from backstop.contracts.events import cclf as sizing
from backstop.contracts.events import cclf_financing as financing
from backstop.contracts.events import cclf_readiness as readiness
from backstop.contracts.events.membership import LossEventDeclared, MemberAdmitted, MembershipEndChanged
from backstop.money import Cents
from backstop.service import Evolve
from backstop_cclf.events import DrawEnded, LiquidResourcesRecorded, ObligationsRecorded
from backstop_cclf.state import CclfEvent, IssuedSizing, Member, OperationalTest, Repo, State

evolve = Evolve[State]()


@evolve
def _admitted(state: State, event: MemberAdmitted) -> None:
    state.members[event.member] = Member(event.tier, event.family, event.since)


@evolve
def _end_changed(state: State, event: MembershipEndChanged) -> None:
    state.members[event.member].ends_on = event.ends_on


@evolve
def _loss_event_declared(state: State, event: LossEventDeclared) -> None:
    defaulter = event.defaulter if state.rules.division in event.event_periods else None
    state.defaulters[event.event] = defaulter
    if defaulter is not None:
        state.members[defaulter].defaulted = True


@evolve
def _obligations_recorded(state: State, event: ObligationsRecorded) -> None:
    for day, members in event.days.items():
        state.history.setdefault(day, {}).update(members)


@evolve
def _sized(state: State, event: sizing.FacilitySized) -> None:
    for number in event.supersedes:
        state.sizings[number].status = "superseded"
    state.sizings[event.number] = IssuedSizing(event, state.today, event.effective_on)
    state.assessed_on = state.today


@evolve
def _postponed(state: State, event: sizing.SizingPostponed) -> None:
    state.sizings[event.number].effective_on = event.effective_on


@evolve
def _took_effect(state: State, event: sizing.SizingTookEffect) -> None:
    if state.in_effect is None:
        state.operative_since = state.assessed_on = state.today
    else:
        state.sizings[state.in_effect].status = "replaced"
    state.sizings[event.number].status = "in effect"
    state.in_effect, state.next_reset = event.number, event.next_reset


@evolve
def _assessed(state: State, event: sizing.FacilityAssessed) -> None:
    state.assessed_on = state.today


@evolve
def _reported(state: State, event: sizing.FundingReported) -> None:
    state.reported_on = state.today


@evolve
def _resources_recorded(state: State, event: LiquidResourcesRecorded) -> None:
    state.liquid_resources = sum(event.sources.values())


@evolve
def _event_declared(state: State, event: financing.CclfEventDeclared) -> None:
    state.events[event.event] = CclfEvent(state.today)


@evolve
def _resources_applied(state: State, event: financing.LiquidResourcesApplied) -> None:
    state.liquid_resources = event.remaining
    state.events[event.event].from_resources += event.amount


@evolve
def _transaction_opened(state: State, event: financing.TransactionOpened) -> None:
    if event.amount > state.room(event.member):
        raise ArithmeticError(f"{event.transaction} would take {event.member} past its Individual Total Amount")
    state.members[event.member].financed += event.amount
    state.repos[event.transaction] = Repo(event, state.today, event.amount)


@evolve
def _draw_ended(state: State, event: DrawEnded) -> None:
    state.events[event.event].pricing_rate = event.pricing_rate
    state.events[event.event].unfinanced = list(event.unfinanced)


@evolve
def _repurchase_noticed(state: State, event: financing.RepurchaseNoticed) -> None:
    state.repos[event.transaction].called += event.amount
    state.repurchases_noticed = event.number
    state.repurchases_due.append(event)


@evolve
def _repurchased(state: State, event: financing.Repurchased) -> None:
    state.repos[event.transaction].called -= event.amount
    state.repurchases_due = [due for due in state.repurchases_due if due.number != event.number]
    _repay(state, event, event.price_differential)


@evolve
def _warned(state: State, event: financing.TerminationApproaching) -> None:
    state.repos[event.transaction].warned = True


@evolve
def _expired(state: State, event: financing.TransactionExpired) -> None:
    state.repos[event.transaction].expired = True


@evolve
def _holder_defaulted(state: State, event: financing.HolderDefaulted) -> None:
    state.repos[event.transaction].holder_defaulted = True
    _cancel_repurchases(state, event.transaction)


@evolve
def _closed_out(state: State, event: financing.ClosedOut) -> None:
    state.repos[event.transaction].closed_out = True
    _cancel_repurchases(state, event.transaction)
    _repay(state, event, event.price_differential)


def _repay(state: State, event: financing.RepoEvent, price_differential: Cents) -> None:
    repo = state.repos[event.transaction]
    repo.outstanding -= event.amount
    repo.differential_paid += price_differential
    state.members[event.member].financed -= event.amount


def _cancel_repurchases(state: State, transaction: str) -> None:
    state.repos[transaction].called = 0
    state.repurchases_due = [due for due in state.repurchases_due if due.transaction != transaction]


@evolve
def _attested(state: State, event: readiness.AttestationRecorded) -> None:
    member = state.members[event.member]
    member.attested_on, member.attestation_demanded_by = state.today, None


@evolve
def _attestation_demanded(state: State, event: readiness.AttestationDemanded) -> None:
    for member in event.members:
        state.members[member].attestation_demanded_by = event.due_on


@evolve
def _reviewed(state: State, event: readiness.DueDiligenceRecorded) -> None:
    member = state.members[event.member]
    member.reviewed_on, member.review_satisfactory = state.today, event.satisfactory


@evolve
def _test_scheduled(state: State, event: readiness.OperationalTestScheduled) -> None:
    state.tests[event.test] = OperationalTest(event.held_on, list(event.members))


@evolve
def _participated(state: State, event: readiness.ParticipationRecorded) -> None:
    test, present = state.tests[event.test], set(event.members)
    test.absent = [member for member in test.absent if member not in present]


@evolve
def _lapsed(state: State, event: readiness.DutyLapsed) -> None:
    state.lapses.append(event)
