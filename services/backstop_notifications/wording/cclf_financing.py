"""A CCLF Event and its repos."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import cclf_financing as events
from backstop.contracts.notices import cclf_financing as notices
from backstop.money import usd
from backstop.service import HouseState
from backstop_notifications.issuing import told


def declared(house: HouseState, event: events.CclfEventDeclared) -> Iterator[Notice]:
    text = (
        f"Important Notice: {house.rulebook.corporation} has ceased to act for {event.defaulter} and declares a CCLF "
        "Event. Each Netting Member should review its latest liquidity funding report for its Individual Total Amount."
    )
    yield notices.CclfEventDeclaredNotice(**dict(event), text=text)


def resources_applied(house: HouseState, event: events.LiquidResourcesApplied) -> Iterator[Notice]:
    text = f"Other liquid resources pay {usd(event.amount)} for {event.event}, which leaves {usd(event.remaining)}."
    yield notices.CclfResourcesAppliedNotice(**dict(event), text=text)


def instructed(house: HouseState, event: events.DirectMemberInstructed) -> Iterator[Notice]:
    text = f"{event.member}'s Financing Amount for {event.event} is {usd(event.financing_amount)}."
    for each in event.securities:
        steps = ("deliver", each.deliver, each.deliver_face), ("suppress", each.suppress, each.suppress_face)
        orders = " and ".join(f"{step} {usd(amount)}{_face(face)}" for step, amount, face in steps if amount)
        text += f" Of {each.security} ({each.security_class}), {orders}."
    yield notices.CclfFinancingAmountNotice(
        event=event.event, member=event.member, amount=event.financing_amount, securities=event.securities, text=text
    )


def advised(house: HouseState, event: events.RemainingFinancingAdvised) -> Iterator[Notice]:
    for member, available in event.available.items():
        text = (
            f"{event.event} has a Remaining Financing Amount of {usd(event.amount)}. {house.rulebook.corporation} "
            f"intends to finance it with the members that have most available. {member} has {usd(available)}."
        )
        yield notices.CclfRemainingFinancingNotice(
            event=event.event, member=member, amount=event.amount, available=available, text=text
        )


def opened(house: HouseState, event: events.TransactionOpened) -> Iterator[Notice]:
    text = (
        f"In {event.transaction}, {event.member} buys {usd(event.amount)} of {event.security}"
        f"{_face(event.face_amount)} from {house.rulebook.corporation} under the CCLF MRA, at a Pricing Rate of "
        f"{event.pricing_rate:%}. Its termination date is {event.termination_date}."
    )
    if event.purchase_date not in (None, house.today):
        text += f" Its Purchase Date is {event.purchase_date}."
    if event.reinstates:
        text += f" It resumes that much of {event.reinstates}, and is no new purchase."
    yield notices.CclfTransactionOpenedNotice(**dict(event), text=text)


def postponed(house: HouseState, event: events.PurchasePostponed) -> Iterator[Notice]:
    text = (
        f"The calendar has changed, so the Purchase Date of {event.transaction} is now {event.purchase_date}, "
        f"and its termination date {event.termination_date}."
    )
    yield notices.CclfPurchasePostponedNotice(**dict(event), text=text)


def set_aside(house: HouseState, event: events.DeliveriesSetAside) -> Iterator[Notice]:
    text = (
        f"{event.member} has defaulted, so the CCLF will not finance the {usd(event.amount)} of its deliveries "
        f"that {event.event} still lacked."
    )
    yield notices.CclfDeliveriesSetAsideNotice(**dict(event), text=text)


def shortfall(house: HouseState, event: events.ShortfallFound) -> Iterator[Notice]:
    text = (
        f"The CCLF cannot finance {usd(event.amount)} for {event.event}, which lacks {usd(event.unfinanced)} in all. "
        "Send cclf.draw once there is room or other liquidity."
    )
    yield notices.CclfShortfallNotice(**dict(event), text=text)


def repurchase_due(house: HouseState, event: events.RepurchaseNoticed) -> Iterator[Notice]:
    cause = "executed a Liquidating Trade" if event.liquidating_trade else "obtained other liquidity"
    price = event.amount + event.price_differential
    text = (
        f"{house.rulebook.corporation} has {cause}, and terminates {usd(event.amount)} of {event.transaction}. "
        f"{event.member} is to deliver that much of {event.security}{_face(event.face_amount)} on "
        f"{event.repurchase_date}, against {usd(price)}."
    )
    yield notices.CclfRepurchaseDueNotice(**event.model_dump(exclude={"number"}), repurchase_price=price, text=text)


def repurchased(house: HouseState, event: events.Repurchased) -> Iterator[Notice]:
    price = event.amount + event.price_differential
    text = (
        f"{house.rulebook.corporation} has repurchased {usd(event.amount)} of {event.transaction} from {event.member} "
        f"for {usd(price)}, of which {usd(event.price_differential)} is the Price Differential. "
    ) + (f"{usd(event.outstanding)} stays open." if event.outstanding else "The transaction has ended.")
    if event.void:
        text = f"{event.transaction} is void. Any of its {usd(price)} that {event.member} has paid is to be returned."
    yield notices.CclfRepurchasedNotice(**event.model_dump(exclude={"number"}), repurchase_price=price, text=text)


def approaching(house: HouseState, event: events.TerminationApproaching) -> Iterator[Notice]:
    text = (
        f"{event.transaction} with {event.member} reaches its termination date on {event.termination_date}, and no "
        f"repurchase is arranged by then for {usd(event.amount)} of {event.security}."
    )
    yield notices.CclfTerminationApproachingNotice(**dict(event), text=text)


def expired(house: HouseState, event: events.TransactionExpired) -> Iterator[Notice]:
    text = (
        f"{house.rulebook.corporation} has not repurchased {usd(event.amount)} of {event.transaction} by the end of "
        f"{event.termination_date}. {event.member} may exercise the rights of a nondefaulting party under Section 11 "
        "of the CCLF MRA."
    )
    yield notices.CclfTransactionExpiredNotice(**dict(event), text=text)


def holder_defaulted(house: HouseState, event: events.HolderDefaulted) -> Iterator[Notice]:
    text = (
        f"{house.rulebook.corporation} has ceased to act for {event.member}. That is an Event of Default under "
        f"{event.transaction}, in which it holds {usd(event.amount)} of {event.security}."
    )
    if event.cancelled:
        text += f" The noticed repurchase of {usd(event.cancelled)} is cancelled."
    yield notices.CclfHolderDefaultedNotice(**dict(event), text=text)


def closed_out(house: HouseState, event: events.ClosedOut) -> Iterator[Notice]:
    parties = [house.rulebook.corporation, event.member]
    payer, payee = parties if event.due_to_member >= 0 else reversed(parties)
    text = (
        f"{event.transaction} is closed out. Securities worth {usd(event.securities_value)} are set against a "
        f"Repurchase Price of {usd(event.amount + event.price_differential)}, "
        f"so {payer} owes {payee} {usd(abs(event.due_to_member))}."
    )
    yield notices.CclfClosedOutNotice(**dict(event), text=text)


def _face(face: int | None) -> str:
    return "" if face is None else f" ({usd(face)} face)"


RULES = [
    told(events.CclfEventDeclared, declared),
    told(events.LiquidResourcesApplied, resources_applied),
    told(events.DirectMemberInstructed, instructed),
    told(events.RemainingFinancingAdvised, advised),
    told(events.TransactionOpened, opened),
    told(events.PurchasePostponed, postponed),
    told(events.DeliveriesSetAside, set_aside),
    told(events.ShortfallFound, shortfall),
    told(events.RepurchaseNoticed, repurchase_due),
    told(events.Repurchased, repurchased),
    told(events.TerminationApproaching, approaching),
    told(events.TransactionExpired, expired),
    told(events.HolderDefaulted, holder_defaulted),
    told(events.ClosedOut, closed_out),
]
