"""The size of the CCLF. A member is told its own figures and the aggregates; the working goes to operations."""

from collections.abc import Iterator
from typing import Any

from backstop.contracts.base import Notice
from backstop.contracts.events import cclf as events
from backstop.contracts.notices import cclf as notices
from backstop.money import usd
from backstop.service import HouseState, some_of
from backstop_notifications.issuing import Told, told
from backstop_notifications.wording import cclf_corrections, cclf_financing, cclf_readiness


def sized(house: HouseState, event: events.FacilitySized) -> Iterator[Notice]:
    sizing, corporation = event.sizing, house.rulebook.corporation
    replaces = " It replaces what was announced and has not taken effect." if event.supersedes else ""
    replaces += _because(event.reason)
    yield notices.CclfSizedNotice(
        **_figures(sizing, event.stability),
        **event.model_dump(include={"basis", "effective_on", "approved_by", "supersedes"}),
        sizing=event.number,
        text=f"CCLF sizing {event.number} takes effect on {event.effective_on}. {_working(sizing)}{replaces}",
    )
    if sizing.aggregate_supplemental and not sizing.tiers:
        text = (
            f"No member's own Liquidity Need passed {usd(sizing.aggregate_regular)}, so the Aggregate Supplemental "
            f"Amount of {usd(sizing.aggregate_supplemental)} is shared as the Regular Amount is."
        )
        yield notices.CclfNoTierReachedNotice(
            sizing=event.number, aggregate_supplemental=sizing.aggregate_supplemental, text=text
        )
    if event.needs_notice and event.previous_total is not None:
        yield notices.CclfIncreaseNotice(
            sizing=event.number,
            previous_total=event.previous_total,
            aggregate_total=sizing.aggregate_total,
            effective_on=event.effective_on,
            text=f"Important Notice: {corporation} is {_change(event.previous_total, event)} on {event.effective_on}. "
            f"Each member is told its own amount separately.{_because(event.reason)}",
        )
    for member, share in sizing.shares.items():
        yield notices.CclfAmountsNotice(
            **_amounts(member, share, sizing.aggregate_total),
            effective_on=event.effective_on,
            sizing=event.number,
            text=f"From {event.effective_on}, {member}'s Individual Total Amount is {_sum(share)}, "
            f"in a CCLF of {usd(sizing.aggregate_total)}.{replaces}",
        )


def estimated(house: HouseState, event: events.EstimatesIssued) -> Iterator[Notice]:
    sizing = event.sizing
    text = f"CCLF estimates have been issued. {_working(sizing)}"
    yield notices.CclfEstimatedNotice(**_figures(sizing, event.stability), text=text)
    for member, share in sizing.shares.items():
        yield notices.CclfEstimateNotice(
            **_amounts(member, share, sizing.aggregate_total),
            look_back_start=sizing.look_back_start,
            look_back_end=sizing.look_back_end,
            text=f"On the days from {sizing.look_back_start} to {sizing.look_back_end}, {member}'s Individual Total "
            f"Amount would be {_sum(share)}. This is an estimate, and changes no obligation.",
        )


def assessed(house: HouseState, event: events.FacilityAssessed) -> Iterator[Notice]:
    text = f"The CCLF of {usd(event.total_in_effect)} has been assessed. {_working(event.sizing)}"
    if event.approval_needed:
        text += f" That increase would need approval at the level {event.approval_needed}."
    yield notices.CclfAssessedNotice(
        **_figures(event.sizing, event.stability), **event.model_dump(exclude={"sizing", "stability"}), text=text
    )


def postponed(house: HouseState, event: events.SizingPostponed) -> Iterator[Notice]:
    text = f"The calendar has changed, so the increase in the CCLF now takes effect on {event.effective_on}."
    yield notices.CclfIncreasePostponedNotice(sizing=event.number, effective_on=event.effective_on, text=text)


def took_effect(house: HouseState, event: events.SizingTookEffect) -> Iterator[Notice]:
    text = f"A CCLF of {usd(event.aggregate_total)} is now in effect. The next reset is on {event.next_reset}."
    yield notices.CclfInEffectNotice(
        sizing=event.number, aggregate_total=event.aggregate_total, next_reset=event.next_reset, text=text
    )


def cancelled(house: HouseState, event: events.SizingCancelled) -> Iterator[Notice]:
    text = f"The CCLF amounts announced for {event.effective_on} will not take effect.{_because(event.reason)}"
    yield notices.CclfSizingCancelledNotice(**event.model_dump(exclude={"number"}), sizing=event.number, text=text)


def reset_period_changed(house: HouseState, event: events.ResetPeriodChanged) -> Iterator[Notice]:
    text = (
        f"Important Notice: {house.rulebook.corporation} is changing the CCLF's Reset Period to {event.months} "
        f"month{'s' * (event.months > 1)}. The next reset is on {event.next_reset}.{_because(event.reason)}"
    )
    yield notices.CclfResetPeriodNotice(**dict(event), text=text)


def exceeded(house: HouseState, event: events.FacilityExceeded) -> Iterator[Notice]:
    need, total = event.need, event.aggregate_total
    limit = total if event.callable_total is None else event.callable_total
    passed = f"the CCLF of {usd(total)}"
    if limit != total:
        passed = f"the {usd(limit)} that can be called of {passed},"
    yield notices.CclfFacilityExceededNotice(
        family=need.family,
        day=need.day,
        need=need.amount,
        aggregate_total=total,
        callable_total=limit,
        excess=need.amount - limit,
        text=f"The Liquidity Need of {need.family} on {need.day}, {usd(need.amount)}, passes {passed} by "
        f"{usd(need.amount - limit)}. To increase it, send cclf.size on the basis daily_monitoring.",
    )


def commitments_changed(house: HouseState, event: events.CommitmentsChanged) -> Iterator[Notice]:
    text = f"Of the CCLF of {usd(event.aggregate_total)}, {usd(event.callable_total)} can be called. "
    if event.lost:
        text += (
            f"It has lost {usd(sum(event.lost.values()))}, as {some_of(list(event.lost))} can no longer be made to "
            "lend. To share it among the rest, send cclf.size on the basis daily_monitoring."
        )
    else:
        text += "Every member that shares it lends again."
    yield notices.CclfCommitmentsChangedNotice(**dict(event), text=text)


def funding_reported(house: HouseState, event: events.FundingReported) -> Iterator[Notice]:
    requirement = "not yet known" if event.liquidity_requirement is None else usd(event.liquidity_requirement)
    callable_total = event.callable_total
    impaired = "" if callable_total == event.aggregate_total else f", of which {usd(callable_total)} can be called"
    facility = (
        f"The CCLF is {usd(event.aggregate_total)} ({usd(event.aggregate_regular)} regular and "
        f"{usd(event.aggregate_supplemental)} supplemental){impaired}. {house.rulebook.corporation}'s liquidity "
        f"requirement for {event.requirement_day} is {requirement}. This report is for information only."
    )
    aggregates = event.model_dump(exclude={"members", "aggregate_total"})
    for member, own in event.members.items():
        yield notices.CclfFundingReportNotice(
            **_amounts(member, own, event.aggregate_total),
            **aggregates,
            financed=own.financed,
            available=own.available,
            callable_total=callable_total,
            text=f"{member}'s Individual Total Amount is {_sum(own)}, with {usd(own.available)} undrawn. {facility}",
        )


def _change(previous_total: int, event: events.FacilitySized) -> str:
    total = event.sizing.aggregate_total
    if total != previous_total:
        verb = "increasing" if total > previous_total else "changing"
        return f"{verb} the CCLF from {usd(previous_total)} to {usd(total)}"
    lost = f", to replace {usd(event.lost)} that can no longer be called," if event.lost else ""
    return f"sharing the CCLF of {usd(total)} again{lost}"


def _because(reason: str | None) -> str:
    return f" The reason: {reason}" if reason else ""


def _amounts(member: str, own: events.Share | events.Commitment, aggregate_total: int) -> dict[str, Any]:
    return {
        "member": member,
        "regular": own.regular,
        "supplemental": own.supplemental,
        "total": own.regular + own.supplemental,
        "aggregate_total": aggregate_total,
    }


def _sum(own: events.Share | events.Commitment) -> str:
    return (
        f"{usd(own.regular + own.supplemental)} ({usd(own.regular)} regular and {usd(own.supplemental)} supplemental)"
    )


def _figures(sizing: events.Sizing, stability: events.Stability) -> dict[str, Any]:
    aggregates = ("aggregate_total", "aggregate_regular", "aggregate_supplemental")
    working = {name: value for name, value in sizing if name != "shares"}
    return working | {name: getattr(sizing, name) for name in aggregates} | dict(stability)


def _working(sizing: events.Sizing) -> str:
    peak = sizing.cover_1
    decided = f", with {usd(sizing.by_decision)} more by decision," if sizing.by_decision else ""
    return (
        f"From {sizing.look_back_start} to {sizing.look_back_end}, Cover 1 is {usd(peak.amount)}, the need of "
        f"{peak.family} on {peak.day}. A buffer of {usd(sizing.buffer)}{decided} makes {usd(sizing.aggregate_total)}."
    )


RULES: list[Told] = [
    told(events.FacilitySized, sized),
    told(events.EstimatesIssued, estimated),
    told(events.FacilityAssessed, assessed),
    told(events.SizingPostponed, postponed),
    told(events.SizingCancelled, cancelled),
    told(events.ResetPeriodChanged, reset_period_changed),
    told(events.CommitmentsChanged, commitments_changed),
    told(events.SizingTookEffect, took_effect),
    told(events.FacilityExceeded, exceeded),
    told(events.FundingReported, funding_reported),
    *cclf_financing.RULES,
    *cclf_corrections.RULES,
    *cclf_readiness.RULES,
]
