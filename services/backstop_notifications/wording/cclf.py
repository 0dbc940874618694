"""The size of the CCLF. A member is told its own figures and the aggregates; the working goes to operations."""

from collections.abc import Iterator
from typing import Any

from backstop.contracts.base import Notice
from backstop.contracts.events import cclf as events
from backstop.contracts.notices import cclf as notices
from backstop.money import usd
from backstop.service import HouseState
from backstop_notifications.issuing import Told, told
from backstop_notifications.wording import cclf_financing, cclf_readiness


def sized(house: HouseState, event: events.FacilitySized) -> Iterator[Notice]:
    sizing, corporation = event.sizing, house.rulebook.corporation
    replaces = " It replaces what was announced and has not taken effect." if event.supersedes else ""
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
    if event.basis == "daily_monitoring" and event.previous_total is not None:
        yield notices.CclfIncreaseNotice(
            sizing=event.number,
            previous_total=event.previous_total,
            aggregate_total=sizing.aggregate_total,
            effective_on=event.effective_on,
            text=f"Important Notice: {corporation} is increasing the CCLF from {usd(event.previous_total)} to "
            f"{usd(sizing.aggregate_total)} on {event.effective_on}. Each member is told its own amount separately.",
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


def exceeded(house: HouseState, event: events.FacilityExceeded) -> Iterator[Notice]:
    need, excess = event.need, event.need.amount - event.aggregate_total
    yield notices.CclfFacilityExceededNotice(
        family=need.family,
        day=need.day,
        need=need.amount,
        aggregate_total=event.aggregate_total,
        excess=excess,
        text=f"The Liquidity Need of {need.family} on {need.day}, {usd(need.amount)}, passes the CCLF of "
        f"{usd(event.aggregate_total)} by {usd(excess)}. To increase it, send cclf.size on the basis daily_monitoring.",
    )


def funding_reported(house: HouseState, event: events.FundingReported) -> Iterator[Notice]:
    requirement = "not yet known" if event.liquidity_requirement is None else usd(event.liquidity_requirement)
    facility = (
        f"The CCLF is {usd(event.aggregate_total)} ({usd(event.aggregate_regular)} regular and "
        f"{usd(event.aggregate_supplemental)} supplemental). {house.rulebook.corporation}'s liquidity requirement "
        f"for {event.requirement_day} is {requirement}. This report is for information only."
    )
    aggregates = event.model_dump(exclude={"members", "aggregate_total"})
    for member, own in event.members.items():
        yield notices.CclfFundingReportNotice(
            **_amounts(member, own, event.aggregate_total),
            **aggregates,
            financed=own.financed,
            available=own.available,
            text=f"{member}'s Individual Total Amount is {_sum(own)}, with {usd(own.available)} undrawn. {facility}",
        )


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
    return (
        f"From {sizing.look_back_start} to {sizing.look_back_end}, Cover 1 is {usd(peak.amount)}, the need of "
        f"{peak.family} on {peak.day}. A buffer of {usd(sizing.buffer)} makes {usd(sizing.aggregate_total)}."
    )


RULES: list[Told] = [
    told(events.FacilitySized, sized),
    told(events.EstimatesIssued, estimated),
    told(events.FacilityAssessed, assessed),
    told(events.SizingPostponed, postponed),
    told(events.SizingTookEffect, took_effect),
    told(events.FacilityExceeded, exceeded),
    told(events.FundingReported, funding_reported),
    *cclf_financing.RULES,
    *cclf_readiness.RULES,
]
