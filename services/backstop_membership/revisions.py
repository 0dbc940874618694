"""Giving the right total of a loss, or of the defaulter's resources."""

from collections.abc import Callable, Iterator, Mapping

from backstop.contracts.base import Event
from backstop.contracts.commands.corrections import ReviseLoss, ReviseOffMarketLoss, ReviseResources, ReviseServiceLoss
from backstop.contracts.events.membership import RosterEntry
from backstop.money import Cents
from backstop.service import Refusal
from backstop.splits import in_turn, through_joint_accounts
from backstop_membership.events import ACTUAL_FORMS, LossEntry
from backstop_membership.joint_accounts import check_counterparties
from backstop_membership.resources import OWN_DEFAULT_FORMS
from backstop_membership.restatement import Restatement, from_origin, with_figures, with_total
from backstop_membership.rosters import aggregate_average_rfd, freeze_rosters
from backstop_membership.state import State
from backstop_membership.waterfall import counterparty_figures, division_loss, resources_of

_is_report = from_origin("report")


def revise_loss(state: State, command: ReviseLoss) -> Iterator[Event]:
    event, loss_event = command.event, state.event(command.event)
    for division in command.losses:
        state.loss_event(event, division)
    for division, counterparties in command.counterparty_losses.items():
        if division not in command.losses:
            raise Refusal(f"the revision has counterparty losses in {division}, and no loss there")
        state.defaulter_of(event, division)
        check_counterparties(state, event, division, counterparties)
    reports = [entry for entries in loss_event.history.values() for entry in entries if _is_report(entry)]
    if not reports:
        raise Refusal(f"no loss has been reported on {event}: send loss.report")
    histories = {division: loss_event.history.get(division, []) for division in command.losses}
    unreported = [division for division, entries in histories.items() if not any(map(_is_report, entries))]
    joining = [name for name in unreported if command.losses[name] or command.counterparty_losses.get(name)]
    rosters, restatement = freeze_rosters(state, event, joining), Restatement(state, command.reason)
    for division, entries in histories.items():
        if division in joining:
            roster = next((frozen.members for frozen in rosters if frozen.division == division), None)
            latest = max(reports, key=lambda entry: entry.serial)
            entries = sorted([*entries, _beside(state, event, division, latest, roster)], key=lambda e: e.serial)
        entries = with_total(entries, command.losses[division], _is_report)
        if division in command.counterparty_losses:
            entries = _with_counterparties(state, division, entries, command.counterparty_losses[division])
        restatement.revise(event, division, entries)
    yield from rosters
    yield from restatement.events()


def _beside(
    state: State, event: str, division: str, report: LossEntry, roster: Mapping[str, RosterEntry] | None
) -> LossEntry:
    """A part for a division that the report left out."""
    period, nothing = state.period_of(event, division), ("reported", "deposit_applied", "receipts_applied", "claim")
    figures = division_loss(state, event, division, dict.fromkeys(nothing, 0))
    available = resources_of(state, event, division).available(OWN_DEFAULT_FORMS)
    entry = report.model_copy(update={"amount": 0, "available": available, "drawn": {}, "figures": figures})
    return with_figures(
        entry, aggregate_average_rfd=aggregate_average_rfd(state, period, roster or period.roster or {})
    )


def _with_counterparties(
    state: State, division: str, entries: list[LossEntry], losses: Mapping[str, Cents]
) -> list[LossEntry]:
    """They go with the first report that had any, or else with the first."""
    reports = list(filter(_is_report, entries))
    first = next((entry for entry in reports if entry.figures and entry.figures.counterparty_losses), None)
    carrier = first or next(iter(reports), None)
    return [
        with_figures(entry, **counterparty_figures(state, division, losses if entry is carrier else {}))
        for entry in entries
    ]


def revise_off_market_loss(state: State, command: ReviseOffMarketLoss) -> Iterator[Event]:
    def which(entry: LossEntry) -> bool:
        kind = from_origin("off_market")(entry) if command.margin_calls_met else entry.kind == "off_market"
        return kind and entry.counterparty == command.counterparty

    state.membership(command.counterparty, command.division)
    met = " with its margin calls met" * command.margin_calls_met
    entries = _chosen(state, command, which, f"off-the-market loss with {command.counterparty}{met}")
    restatement = Restatement(state, command.reason)
    restatement.revise(
        command.event, command.division, list(map(_charged_again, with_total(entries, command.amount, which)))
    )
    yield from restatement.events()


def _charged_again(entry: LossEntry) -> LossEntry:
    charged, counterparty = entry.charged, entry.counterparty or ""
    if charged is None or sum(charged.charges.values()) == entry.amount:
        return entry
    charges = through_joint_accounts({counterparty: entry.amount}, {counterparty: charged.instructions})
    return entry.model_copy(update={"charged": charged.model_copy(update={"charges": charges})})


def revise_service_loss(state: State, command: ReviseServiceLoss) -> Iterator[Event]:
    def which(entry: LossEntry) -> bool:
        return entry.kind == "service" and entry.origin == command.service

    entries, restatement = _chosen(state, command, which, f"{command.service} loss"), Restatement(state, command.reason)
    restatement.revise(command.event, command.division, with_total(entries, command.amount, which))
    yield from restatement.events()


def revise_resources(state: State, command: ReviseResources) -> Iterator[Event]:
    """A deposit keeps its forms as far as it goes, and any more is cash."""
    event, division = command.event, command.division
    state.defaulter_of(event, division)
    if command.deposit is None and command.receipts is None:
        raise Refusal("give deposit, receipts or both")
    entries, deposit = state.events[event].history.get(division, []), dict(resources_of(state, event, division).deposit)
    if command.receipts is not None:
        _chosen(state, command, _is_receipt, "receipt")
        entries = with_total(entries, command.receipts, _is_receipt)
    if command.deposit is not None:
        kept = in_turn(command.deposit, ((form, deposit[form]) for form in ACTUAL_FORMS))
        right = {form: kept.get(form, 0) for form in ACTUAL_FORMS}
        right["cash"] += command.deposit - sum(kept.values())
        deposit |= right
        entries = [
            entry.model_copy(
                update={"available": {form: right.get(form, had) for form, had in entry.available.items()}}
            )
            for entry in entries
        ]
    restatement = Restatement(state, command.reason)
    restatement.revise(event, division, entries, deposit)
    yield from restatement.events()


def _is_receipt(entry: LossEntry) -> bool:
    return entry.kind == "receipt"


def _chosen(
    state: State,
    command: ReviseOffMarketLoss | ReviseServiceLoss | ReviseResources,
    which: Callable[[LossEntry], bool],
    what: str,
) -> list[LossEntry]:
    entries = state.loss_event(command.event, command.division).history.get(command.division, [])
    if not any(map(which, entries)):
        raise Refusal(f"no {what} is recorded on {command.event} in {command.division}, so there is none to revise")
    return entries
