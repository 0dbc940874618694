"""What is left of the Corporate Contribution, and the figures that set it."""

from collections.abc import Iterator

from backstop.contracts.notices.contribution import ContributionAppliedNotice, ContributionToppedUpNotice
from backstop.contracts.notices.corrections import CapitalDiffersNotice, CorporationRevisedNotice
from backstop.contracts.notices.credits import ContributionRestoredNotice
from backstop_contribution.queries import drawn_on
from backstop_views.explaining.contribution import change_behind
from backstop_views.explaining.derivation import own_part
from backstop_views.explaining.workings.case import Case, Step, checked, recorded, steps


@steps.register
def _left(notice: ContributionAppliedNotice | ContributionRestoredNotice, case: Case) -> Iterator[Step]:
    if notice.reduced_until is None:
        return
    restored = isinstance(notice, ContributionRestoredNotice)
    rule = case.rulebook.loss_allocation.contribution_window_days.cite
    state = change_behind(case.source, len(case.earlier(type(notice))), restored).state
    whole, uses = drawn_on(state, notice.event_period)
    # A capital figure may let several reports through at once, and each has its own notice.
    uses = uses[own_part([amount for *_, amount in uses], 0, whole - notice.remaining) or slice(None)]
    yield "The whole contribution", f"For all periods that begin by {notice.reduced_until}", whole, rule
    yield from ((f"Less its use for {event} in {division}", "", -amount, rule) for event, division, amount in uses)
    left = whole - sum(amount for *_, amount in uses)
    yield checked("Left for later periods", "What those leave", notice.remaining, left, rule)


@steps.register
def _topped_up(notice: ContributionToppedUpNotice, case: Case) -> Iterator[Step]:
    yield "Added", "As the Board resolved", notice.amount, case.rulebook.loss_allocation.contribution_share.cite


@steps.register
def _revised(notice: CorporationRevisedNotice | CapitalDiffersNotice, case: Case) -> Iterator[Step]:
    was, now = (
        (notice.used, notice.recorded) if isinstance(notice, CapitalDiffersNotice) else (notice.was, notice.amount)
    )
    yield recorded("The figure that was used", was)
    yield recorded("The figure now", now)
