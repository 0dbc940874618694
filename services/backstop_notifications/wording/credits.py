"""Credits, recoveries, and what else comes down when a loss is restated or met."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import credits as events
from backstop.contracts.events.allocation import RecoveryShared
from backstop.contracts.notices import credits as notices
from backstop.contracts.notices.allocation import RecoveryCreditedNotice
from backstop.money import usd
from backstop.service import HouseState
from backstop_notifications.issuing import told


def _period(event: events.CreditsIssued | events.RoundCancelled) -> str:
    scope = f"{event.division} {event.service.replace('_', ' ')} services" if event.service else event.division
    return f"the {scope} Event Period from {event.event_period}"


def credits_issued(house: HouseState, event: events.CreditsIssued) -> Iterator[Notice]:
    for credit in event.credits:
        to_deposit, off_its_default = sum(credit.restored.values()), sum(credit.unmoved.values())
        sentences = [
            f"{credit.member} is credited {usd(credit.amount)} on {', '.join(credit.notices)}, for {_period(event)} "
            f"({event.reason}).",
            f"{usd(to_deposit)} goes back to its deposit." if to_deposit else "",
            f"{usd(off_its_default)} comes off the loss on its default at the close of business."
            if off_its_default
            else "",
            f"It now owes {event.division} {usd(credit.outstanding)}.",
            f"{usd(credit.credit)} stands to its credit." if credit.credit else "",
        ]
        yield notices.CreditNotice(
            member=credit.member,
            division=event.division,
            event_period=event.event_period,
            amount=credit.amount,
            notices=list(credit.notices),
            amounts=credit.notices,
            reason=event.reason,
            service=event.service,
            to_deposit=to_deposit,
            off_its_default=off_its_default,
            outstanding=credit.outstanding,
            credit=credit.credit,
            text=" ".join(filter(None, sentences)),
        )


def round_cancelled(house: HouseState, event: events.RoundCancelled) -> Iterator[Notice]:
    text = f"Round {event.round} of {_period(event)} has no charge left, and is cancelled. Withdrawals in it stand."
    yield notices.RoundCancelledNotice(**dict(event), text=text)


def unallocated_reduced(house: HouseState, event: events.UnallocatedReduced) -> Iterator[Notice]:
    text = (
        f"{usd(event.amount)} of the {event.division} Event Period from {event.event_period} is no longer unallocated."
    )
    yield notices.UnallocatedReducedNotice(**dict(event), text=text)


def taken_back(house: HouseState, event: events.ServiceLossTakenBack) -> Iterator[Notice]:
    text = (
        f"{usd(event.amount)} less of the {event.service.replace('_', ' ')} loss on {event.event} is left for the "
        "general waterfall, which is restated when the date next changes."
    )
    yield notices.ServiceLossTakenBackNotice(**dict(event), text=text)


def _more_or_less(amount: int) -> str:
    return usd(amount) if amount > 0 else f"{usd(-amount)} less"


def recovered(house: HouseState, event: RecoveryShared) -> Iterator[Notice]:
    name, division = event.event, event.division
    recovery = f"a {division} recovery on {name}"
    if event.met:
        text = f"{_more_or_less(event.met)} of {recovery} meets loss that was not yet noticed."
        yield notices.RecoveryAppliedNotice(event=name, division=division, amount=event.met, text=text)
    for member, amount in [(None, event.corporation), *event.members.items()]:
        who = member or house.rulebook.corporation
        if amount > 0:
            text = f"{who} is credited {usd(amount)} of {recovery}."
            yield RecoveryCreditedNotice(member=member, division=division, amount=amount, event=name, text=text)
        elif amount < 0:
            text = f"{usd(-amount)} of {who}'s credit from {recovery} is taken back, as the figures have been restated."
            yield notices.RecoveryReversedNotice(
                member=member, division=division, amount=-amount, event=name, text=text
            )
    for member, amount in event.redirected.items():
        text = (
            f"{_more_or_less(amount)} of {member}'s share of {recovery} goes to its own "
            "default, for which it still owes."
        )
        yield notices.RecoveryRedirectedNotice(member=member, division=division, amount=amount, event=name, text=text)


def interest_shared(house: HouseState, event: events.InterestShared) -> Iterator[Notice]:
    for member, amount in [(None, event.corporation), *event.members.items()]:
        if amount:
            who = member or house.rulebook.corporation
            text = f"{who} is credited {usd(amount)} of the interest on a readmission to {event.division}."
            yield notices.InterestCreditedNotice(member=member, division=event.division, amount=amount, text=text)


RULES = [
    told(events.CreditsIssued, credits_issued),
    told(events.RoundCancelled, round_cancelled),
    told(events.UnallocatedReduced, unallocated_reduced),
    told(events.ServiceLossTakenBack, taken_back),
    told(RecoveryShared, recovered),
    told(events.InterestShared, interest_shared),
]
