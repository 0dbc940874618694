"""Restating membership's step: an event's entries are met from its defaulter's resources again, in their order."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from backstop.contracts.base import Event
from backstop.contracts.events.membership import DivisionLoss, LossEventRescinded, RosterFrozen
from backstop.contracts.events.restatements import LossesRestated, OffMarketLoss, RestatedLoss, ServiceLoss
from backstop.money import Cents, changes, usd
from backstop.service import Refusal
from backstop.splits import revised
from backstop_membership.actual_deposits import adjusted
from backstop_membership.events import HistoryRestated, LossEntry
from backstop_membership.loss_events import loss_in, resources_in
from backstop_membership.resources import Resources
from backstop_membership.state import State
from backstop_membership.waterfall import claim_to_tell, defaulter_in, resources_of


class Restatement:
    """Give it each history as it should have been. Nothing happens until its `events` are yielded."""

    def __init__(self, state: State, reason: str) -> None:
        self._state, self._reason = state, reason
        self._before: list[Event] = []
        self._losses: list[RestatedLoss] = []
        self._reports: dict[int, list[DivisionLoss]] = {}
        self._off_market: dict[int, OffMarketLoss] = {}
        self._service_losses: dict[int, ServiceLoss] = {}
        self._receipts: dict[int, Cents] = {}

    def add(
        self, event: str, division: str, entries: Sequence[LossEntry], deposit: Mapping[str, Cents] | None = None
    ) -> RestatedLoss:
        """`deposit` is all that the defaulter has had, if that too was wrong."""
        state, was = self._state, self._state.events[event].history.get(division, [])
        resources = Resources(deposit or resources_of(state, event, division).deposit)
        now = [_with_figures(resources.apply(entry)) for entry in entries]
        if defaulter := defaulter_in(state, event, division):
            left = {form: had - resources.used.get(form, 0) for form, had in resources.deposit.items()}
            if moved := changes(dict(defaulter.actual), left):
                self._before.append(adjusted(defaulter, False, **moved))
        self._before.append(HistoryRestated(event=event, division=division, entries=now))
        earlier = {entry.serial: entry for entry in was}
        for entry in now:
            if entry != earlier.get(entry.serial):
                self._note(entry)
        loss = RestatedLoss(
            event=event,
            defaulter=state.events[event].defaulter,
            division=division,
            was=loss_in(was),
            loss=loss_in(now),
            resources_were=resources_in(was),
            resources_applied=resources_in(now),
            more_met=_met_by_receipts(now) - _met_by_receipts(was),
            claim=claim_to_tell(state, event, division, now),
        )
        self._losses.append(loss)
        return loss

    def revise(
        self, event: str, division: str, entries: Sequence[LossEntry], deposit: Mapping[str, Cents] | None = None
    ) -> None:
        """As `add`, for a command, which can be refused."""
        loss, recovered = (
            self.add(event, division, entries, deposit),
            self._state.events[event].recovered.get(division, 0),
        )
        if (left := loss.loss - loss.resources_applied) < min(recovered, loss.was - loss.resources_were):
            raise Refusal(
                f"{usd(recovered)} has been recovered on {event} in {division}, more than the {usd(left)} that would "
                "be left after any defaulter's resources: lower that first, with recovery.revise"
            )

    def events(
        self, rosters: Sequence[RosterFrozen] = (), rescinded: LossEventRescinded | None = None
    ) -> Iterator[Event]:
        yield from self._before
        yield LossesRestated(
            reason=self._reason,
            losses=self._losses,
            reports=self._reports,
            off_market=self._off_market,
            service_losses=self._service_losses,
            receipts=self._receipts,
            rosters=list(rosters),
            rescinded=rescinded,
        )

    def _note(self, entry: LossEntry) -> None:
        if entry.figures is not None:
            self._reports.setdefault(entry.number, []).append(entry.figures)
        elif entry.charged is not None:
            self._off_market[entry.number] = entry.charged
        elif entry.kind == "service":
            applied = sum(entry.drawn.values())
            self._service_losses[entry.number] = ServiceLoss(reported=entry.amount, deposit_applied=applied)
        else:
            self._receipts[entry.number] = entry.amount


def _met_by_receipts(entries: Sequence[LossEntry]) -> Cents:
    return sum(entry.receipts for entry in entries if entry.kind == "receipt")


def _with_figures(entry: LossEntry) -> LossEntry:
    applied = {"deposit_applied": sum(entry.drawn.values()), "receipts_applied": entry.receipts}
    return with_figures(entry, reported=entry.amount, **applied)


def with_figures(entry: LossEntry, **figures: object) -> LossEntry:
    return entry.model_copy(update={"figures": entry.figures.model_copy(update=figures)}) if entry.figures else entry


def with_total(entries: Sequence[LossEntry], total: Cents, which: Callable[[LossEntry], bool]) -> list[LossEntry]:
    """The difference goes to the latest of those entries, and any reduction beyond that to the ones before."""
    chosen = [entry for entry in entries if which(entry)]
    amounts = dict(zip((entry.serial for entry in chosen), revised([e.amount for e in chosen], total), strict=False))
    return [entry.model_copy(update={"amount": amounts.get(entry.serial, entry.amount)}) for entry in entries]


def with_change(entries: Sequence[LossEntry], origin: str, change: Cents) -> list[LossEntry]:
    """To the total of the reports that had this origin."""
    which = from_origin(origin)
    return with_total(entries, sum(entry.amount for entry in entries if which(entry)) + change, which)


def from_origin(origin: str) -> Callable[[LossEntry], bool]:
    return lambda entry: entry.kind == "report" and entry.origin == origin


def with_more_deposit(entries: Sequence[LossEntry], more: Mapping[str, Cents], after: int = 0) -> list[LossEntry]:
    """As if the defaulter had had this too, for the entries after a serial."""
    return [
        entry.model_copy(update={"available": {form: had + more.get(form, 0) for form, had in entry.available.items()}})
        if entry.serial > after
        else entry
        for entry in entries
    ]
