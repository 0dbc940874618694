"""Declaring a CCLF Event, and drawing on the facility (GSD Rule 22A §2a(b)(i)(A)-(F))."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from backstop.contracts.base import Event
from backstop.contracts.commands.cclf_financing import DeclareCclfEvent, DrawAgain, RecordLiquidResources
from backstop.contracts.events import cclf_financing as events
from backstop.money import usd
from backstop.service import Refusal, some_of
from backstop_cclf import draws
from backstop_cclf.book import CclfEvent
from backstop_cclf.draws import Delivery, total
from backstop_cclf.events import DrawEnded, LiquidResourcesRecorded
from backstop_cclf.instructions import instruct
from backstop_cclf.members import check_members
from backstop_cclf.purchases import open_transactions, purchase_date
from backstop_cclf.state import State


def record_liquid_resources(state: State, command: RecordLiquidResources) -> Iterator[Event]:
    yield LiquidResourcesRecorded(sources=dict(command))


def declare_event(state: State, command: DeclareCclfEvent) -> Iterator[Event]:
    defaulter, room = _defaulter(state, command.event), _room(state)
    owed = [
        Delivery(row.member, row.security, row.security_class, row.amount, row.face_amount)
        for row in command.obligations
    ]
    _check_deliveries(state, owed, defaulter)
    day = purchase_date(state, command.event, command.purchase_date)
    if total(owed) <= state.liquid_resources:
        raise Refusal(
            f"the other liquid resources of {usd(state.liquid_resources)} cover the {usd(total(owed))} that is owed: "
            "the CCLF is only for what they cannot. If they have been spent, send cclf.record_liquid_resources"
        )
    if command.event not in state.events:
        yield events.CclfEventDeclared(event=command.event, defaulter=defaulter)
    earlier = state.events[command.event].unfinanced
    to_finance = draws.after_paying(state.liquid_resources, owed)
    own, remaining = draws.finance_own(to_finance, room)
    room = draws.room_after(own, room)
    others, short = draws.finance_remaining(remaining, room)
    yield from _apply_resources(state, command.event, owed)
    yield from instruct(command.event, owed, to_finance, own + others, short)
    yield from _advise(command.event, remaining, room)
    yield from open_transactions(state, command.event, command.pricing_rate, day, own + others)
    yield from _end_draw(state, command.event, command.pricing_rate, short, earlier)


def draw_again(state: State, command: DrawAgain) -> Iterator[Event]:
    declared, room = declared_event(state, command.event), _room(state)
    # A defaulter's deliveries stay on the books, in case its default is rescinded.
    set_aside = [delivery for delivery in declared.unfinanced if state.members[delivery.member].defaulted]
    if not (owed := state.financeable(declared.unfinanced)):
        if set_aside:
            raise Refusal(f"all that {command.event} lacks is for deliveries from members that have defaulted")
        raise Refusal(f"{command.event} has no Remaining Financing Amount: give new obligations in cclf.declare_event")
    if not state.liquid_resources and not room:
        raise Refusal(f"{usd(total(owed))} is unfinanced, but no member has room and there is no other liquidity")
    day = purchase_date(state, command.event, command.purchase_date)
    rate = declared.pricing_rate if command.pricing_rate is None else command.pricing_rate
    to_finance = draws.after_paying(state.liquid_resources, owed)
    loans, short = draws.finance_remaining(to_finance, room)
    yield from _apply_resources(state, command.event, owed)
    yield from instruct(command.event, owed, to_finance, loans, short)
    yield from _advise(command.event, to_finance, room)
    yield from open_transactions(state, command.event, rate, day, loans)
    yield from _end_draw(state, command.event, rate, short, set_aside)


def declared_event(state: State, event: str) -> CclfEvent:
    if event not in state.events:
        raise Refusal(f"no CCLF Event has been declared for {event}")
    return state.events[event]


def _defaulter(state: State, event: str) -> str:
    if event not in state.defaulters:
        raise Refusal(f"there is no default {event}: a CCLF Event can only follow member.cease_to_act")
    if (defaulter := state.defaulters[event]) is None:
        raise Refusal(
            f"{event} is not a default in {state.rules.division}, and only such a default allows a CCLF Event"
        )
    return defaulter


def _room(state: State) -> dict[str, int]:
    return {member: room for member in state.sizing.shares if (room := state.room(member))}


def _check_deliveries(state: State, deliveries: Sequence[Delivery], defaulter: str) -> None:
    check_members(state, (delivery.member for delivery in deliveries))
    classes: dict[str, str] = {}
    faced: dict[str, bool] = {}
    for member, security, security_class, _, face in deliveries:
        if member == defaulter:
            raise Refusal(f"{member} is the defaulter: name the members that were to deliver to it")
        if classes.setdefault(security, security_class) != security_class:
            raise Refusal(f"{security} is given as both {classes[security]} and {security_class}")
        if faced.setdefault(security, face is not None) != (face is not None):
            raise Refusal(f"only some deliveries of {security} have a face_amount: give it for all, or for none")
    if failed := sorted({delivery.member for delivery in deliveries if state.members[delivery.member].defaulted}):
        raise Refusal(
            f"the CCLF finances only the deliveries of members that have not defaulted: leave out {some_of(failed)}"
        )


def _apply_resources(state: State, event: str, owed: Sequence[Delivery]) -> Iterator[Event]:
    if applied := min(state.liquid_resources, total(owed)):
        yield events.LiquidResourcesApplied(event=event, amount=applied, remaining=state.liquid_resources - applied)


def _advise(event: str, remaining: Sequence[Delivery], room: dict[str, int]) -> Iterator[Event]:
    if remaining and room:
        yield events.RemainingFinancingAdvised(event=event, amount=total(remaining), available=room)


def _end_draw(
    state: State, event: str, rate: Decimal, short: list[Delivery], earlier: list[Delivery]
) -> Iterator[Event]:
    yield DrawEnded(event=event, pricing_rate=rate, unfinanced=earlier + short)
    if short:
        unfinanced = total(state.financeable(earlier + short))
        yield events.ShortfallFound(event=event, amount=total(short), unfinanced=unfinanced)
