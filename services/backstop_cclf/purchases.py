"""Opening repos, each on its Purchase Date (GSD Rule 22A §2a(a)(L), (b)(i)(D)-(F))."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from backstop.contracts.base import Event
from backstop.contracts.events.cclf_financing import PurchasePostponed, TransactionOpened
from backstop.contracts.events.house import CalendarAmended
from backstop.service import Refusal
from backstop_cclf.draws import Delivery, Loan, total, total_face
from backstop_cclf.state import State


def purchase_date(state: State, event: str, asked: date | None) -> date:
    """Cash moves only on a Business Day. A draw that replaces a reversed one can keep that one's day."""
    usual = state.calendar.on_or_after(state.today)
    if asked is None or asked == usual:
        return usual
    earliest = state.events[event].earliest_reversed if event in state.events else date.max
    if not earliest <= asked <= usual:
        further = f", or from {earliest} in place of a reversed draw" if earliest < usual else ""
        raise Refusal(f"the Purchase Date cannot be {asked}: these repos open on {usual}{further}")
    if not state.calendar.is_business_day(asked):
        raise Refusal(f"{asked} is not a Business Day: the next is {state.calendar.after(asked)}")
    return asked


def next_transaction(state: State) -> str:
    return f"CCLF-{len(state.repos) + 1}"


def open_transactions(state: State, event: str, rate: Decimal, day: date, loans: Sequence[Loan]) -> Iterator[Event]:
    """One for each lender and security. Deliveries with a face amount and those with none have no sum."""
    lent: dict[tuple[str, str, str, bool], list[Delivery]] = {}
    for lender, delivery in loans:
        key = lender, delivery.security, delivery.security_class, delivery.face is not None
        lent.setdefault(key, []).append(delivery)
    for (lender, security, security_class, faced), deliveries in lent.items():
        yield TransactionOpened(
            transaction=next_transaction(state),
            event=event,
            member=lender,
            security=security,
            security_class=security_class,
            amount=total(deliveries),
            face_amount=total_face(deliveries) if faced else None,
            pricing_rate=rate,
            purchase_date=day,
            termination_date=_termination_date(state, day, security_class),
        )


def postpone_purchases(state: State, amended: CalendarAmended) -> Iterator[Event]:
    for repo in state.open_repos():
        if repo.opened_on == amended.day and not amended.open:
            terms, day = repo.terms, state.calendar.after(amended.day)
            yield PurchasePostponed(
                **terms.model_dump(include={"transaction", "member", "security"}),
                amount=repo.outstanding,
                purchase_date=day,
                termination_date=_termination_date(state, day, terms.security_class),
            )


def _termination_date(state: State, purchased_on: date, security_class: str) -> date:
    return purchased_on + timedelta(state.rules.termination_calendar_days.value[security_class])
