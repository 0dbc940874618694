"""Excess deposits and substitutions (GSD Rule 4 §§3b, 7, 10; NSCC Rule 4 §§4, 9, 11)."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.deposits import RequestExcess, ReviewMember, SubstituteSecurities
from backstop.contracts.events.clearing_fund import ExcessDecided, SecuritiesSubstituted
from backstop.money import Cents, usd
from backstop.service import Refusal
from backstop_membership.actual_deposits import adjusted, held
from backstop_membership.events import MemberReviewed
from backstop_membership.members import Membership
from backstop_membership.rosters import look_back, roster_entry
from backstop_membership.stakes import periods_at_stake
from backstop_membership.state import State


def excess_deposit(state: State, membership: Membership) -> Cents:
    return max(0, membership.actual.total - membership.required_on(state.today))


def withholdings(state: State, membership: Membership) -> dict[str, Cents]:
    """How much of its excess each ground would withhold."""
    excess, unpaid_counts = (
        excess_deposit(state, membership),
        state.rulebook.clearing_fund.unpaid_obligation_withholds_excess,
    )
    grounds = {
        "watch_list": excess if membership.watch_list else 0,
        "expected_activity": excess if membership.expected_activity else 0,
        "unpaid_obligation": membership.outstanding if unpaid_counts.value else 0,
        "loss_allocation_cap": retention(state, membership) - membership.required_on(state.today),
    }
    return {ground: min(excess, amount) for ground, amount in grounds.items() if amount > 0}


def retention(state: State, membership: Membership) -> Cents:
    """The deposit may be kept up to a Loss Allocation Cap that is above the first day's deposit."""
    caps = [0]
    for period in periods_at_stake(state, membership):
        frozen = (period.roster or {}).get(membership.member)
        entry = frozen or roster_entry(membership, look_back(state, period.first_day), period.first_day)
        if not isinstance(entry, list) and entry.loss_allocation_cap > entry.first_day_deposit:
            caps.append(entry.loss_allocation_cap)
    return max(caps)


def review(state: State, command: ReviewMember) -> Iterator[Event]:
    membership = state.membership(command.member, command.division)
    watch_list, expected_activity = command.watch_list, command.expected_activity
    if watch_list is None and expected_activity is None:
        raise Refusal("give watch_list, expected_activity or both")
    yield MemberReviewed(
        member=command.member,
        division=command.division,
        watch_list=membership.watch_list if watch_list is None else watch_list,
        expected_activity=membership.expected_activity if expected_activity is None else expected_activity,
    )


def request(state: State, command: RequestExcess) -> Iterator[Event]:
    membership = _able_to_take(state, command.member, command.division, command.form, command.amount)
    if command.amount > (excess := excess_deposit(state, membership)):
        raise Refusal(f"{command.member} has an excess of {usd(excess)}, less than the {usd(command.amount)} asked for")
    grounds = {} if command.waive else withholdings(state, membership)
    returned = min(command.amount, excess - max(grounds.values(), default=0))
    yield adjusted(membership, False, **{command.form: -returned})
    yield ExcessDecided(
        member=command.member,
        division=command.division,
        form=command.form,
        returned=returned,
        withheld=command.amount - returned,
        grounds=[ground for ground, amount in grounds.items() if command.amount > excess - amount],
    )


def substitute(state: State, command: SubstituteSecurities) -> Iterator[Event]:
    """What comes in must cover what goes out, but for an excess that would be returned if asked for."""
    membership = _able_to_take(state, command.member, command.division, "securities", command.released)
    free = excess_deposit(state, membership) - max(withholdings(state, membership).values(), default=0)
    deficiency = max(0, membership.required_on(state.today) - membership.actual.total)
    if (short := command.released + deficiency - command.cash - command.securities - free) > 0:
        raise Refusal(f"{command.member} must put up {usd(short)} more to release these securities")
    yield adjusted(membership, cash=command.cash, securities=command.securities - command.released)
    yield SecuritiesSubstituted(**dict(command))


def _able_to_take(state: State, member: str, division: str, form: str, amount: Cents) -> Membership:
    membership = state.membership(member, division)
    if not membership.is_active_on(state.today):
        raise Refusal(f"{member} is no longer active in {division}: its deposit goes back by deposit.return")
    if amount > (has := held(membership, [form])):
        raise Refusal(f"{member} has {usd(has)} on deposit as {form}, less than {usd(amount)}")
    return membership
