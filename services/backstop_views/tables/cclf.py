"""Where the CCLF stands: for the house, and for one member."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from backstop.money import usd
from backstop.service import some_of
from backstop_cclf import queries as cclf
from backstop_cclf.queries import Duty, Repo, State
from backstop_views.sheet import Dollars, Sheet

_DUTIES = {
    "reset": "CCLF reset",
    "assessment": "CCLF quarterly assessment",
    "attestation": "CCLF attestation",
    "due_diligence": "CCLF due diligence",
    "test": "CCLF test",
}
# A deadline names so many repos or members, and counts any more.
MOST_NAMED = 3


def cclf_sheets(state: State) -> list[Sheet]:
    if not state.sizings:
        return []
    return [
        _sizings(state),
        _amounts(state, sorted(state.sizing.shares) if state.in_effect else []),
        _events(state),
        repos_sheet(state, "CCLF Transactions", sorted(state.repos.values(), key=lambda repo: not repo.outstanding)),
        _lapses(cclf.duties_lapsed(state)),
    ]


def cclf_statement(state: State, member: str) -> list[Sheet]:
    """It holds nothing of any other member's."""
    if member not in state.members or not state.sizings:
        return []
    coming = [
        [issued.effective_on, Dollars(share.regular), Dollars(share.supplemental), Dollars(share.total)]
        for issued in state.pending_sizings()
        if (share := issued.sized.sizing.shares.get(member))
    ]
    sheets = [
        _amounts(state, [member] if state.in_effect and state.members[member].netting else []),
        Sheet("CCLF amounts announced", ["Effective on", "Regular", "Supplemental", "Total"], coming),
        open_repos_sheet(state, member),
        _lapses(_own(cclf.duties_lapsed(state), member)),
    ]
    return [sheet for sheet in sheets if sheet.rows]


def cclf_deadlines(state: State, member: str | None = None, brief: bool = False) -> list[tuple[date, str]]:
    """From today on, soonest first. A member's are the sizings, and its own repos and duties."""
    coming = [
        (issued.effective_on, f"CCLF sizing {issued.sized.number} takes effect") for issued in state.pending_sizings()
    ]
    settling = [
        (state.calendar.on_or_after(due.repurchase_date), f"{due.transaction}: repurchase from {due.member} settles")
        for due in state.repurchases_due
        if member in (None, due.member)
    ]
    ending = [
        (terms.termination_date, f"{terms.transaction}: termination date of the repo with {terms.member}")
        for terms in (repo.terms for repo in cclf.running(state))
        if member in (None, terms.member)
    ]
    for lines, what in (settling, "{:,} CCLF repurchases settle"), (ending, "Termination date of {:,} CCLF repos"):
        many = {day: count for day, count in Counter(day for day, _ in lines).items() if brief and count > MOST_NAMED}
        coming += [line for line in lines if line[0] not in many] + [(day, what.format(many[day])) for day in many]
    duties = cclf.duties_coming(state)
    coming += [
        (state.calendar.on_or_after(day), f"{name} due" + (f": {who}" if who else ""))
        for day, name, who in _grouped(duties if member is None else _own(duties, member))
    ]
    return sorted(coming, key=lambda deadline: deadline[0])


def _own(duties: Iterable[Duty], member: str) -> list[Duty]:
    """Due diligence is the corporation's duty, though it is about a member."""
    return [duty for duty in duties if duty.member == member and duty.duty != "due_diligence"]


def open_repos_sheet(state: State, member: str | None = None) -> Sheet:
    repos = (repo for repo in state.open_repos() if member in (None, repo.terms.member))
    return repos_sheet(state, "Open CCLF Transactions", repos)


def repos_sheet(state: State, title: str, repos: Iterable[Repo]) -> Sheet:
    columns = ["Repo", "Member", "Security", "Purchase Price", "Open", "Differential", "Terminates", "Status"]
    rows = [
        [
            repo.terms.transaction,
            repo.terms.member,
            repo.terms.security,
            Dollars(repo.terms.amount),
            Dollars(repo.outstanding),
            Dollars(cclf.differential_to_date(state, repo)),
            repo.terms.termination_date,
            _status(repo),
        ]
        for repo in repos
    ]
    return Sheet(title, columns, rows, "The Price Differential is what has been paid, and what has accrued to today.")


def _status(repo: Repo) -> str:
    if repo.void:
        return "void"
    if not repo.outstanding:
        if not repo.endings:
            return "reinstated"
        return "closed out" if repo.closed_out else "repurchased"
    if repo.holder_defaulted:
        return "holder in default"
    return "expired" if repo.expired else "repurchase due" if repo.called else "open"


def _sizings(state: State) -> Sheet:
    rows = [
        [
            number,
            issued.status,
            issued.effective_on,
            Dollars(sizing.cover_1.amount),
            f"{sizing.cover_1.family} on {sizing.cover_1.day}",
            Dollars(sizing.buffer),
            Dollars(sizing.aggregate_total),
        ]
        for number, issued in state.sizings.items()
        for sizing in [issued.sized.sizing]
        if issued.status in ("in effect", "pending")
    ]
    columns = ["Sizing", "Status", "From", "Cover 1", "Set by", "Buffer", "Aggregate Total"]
    if state.in_effect is None:
        return Sheet("CCLF", columns, rows)
    note = f"The next reset is on {state.next_reset}. {usd(state.callable_total())} can be called today."
    return Sheet("CCLF", columns, rows, note)


def _amounts(state: State, members: Iterable[str]) -> Sheet:
    rows = []
    for member in members:
        own = cclf.commitment(state, member)
        figures = own.regular, own.supplemental, own.regular + own.supplemental, own.financed, own.available
        rows.append([member, *map(Dollars, figures), _standing(state, member)])
    return Sheet("CCLF amounts", ["Member", "Regular", "Supplemental", "Total", "Financed", "Available", "Note"], rows)


def _standing(state: State, name: str) -> str:
    member = state.members[name]
    if not member.lends_on(state.today):
        return "defaulted" if member.defaulted else "not a member" if member.netting else "not a Netting Member"
    return "" if member.review_satisfactory else "failed due diligence"


def _events(state: State) -> Sheet:
    rows = [[*event[:3], *map(Dollars, event[3:])] for event in cclf.event_totals(state)]
    columns = ["Event", "Defaulter", "Declared", "Other resources", "Drawn", "Still open", "Unfinanced"]
    return Sheet("CCLF Events", columns, rows)


def _lapses(lapsed: Iterable[Duty]) -> Sheet:
    return Sheet("CCLF lapses", ["Was due", "Duty", "Members"], _grouped(lapsed))


def _grouped(owed: Iterable[Duty]) -> list[tuple[date, str, str]]:
    """One line for a duty that many members have on one day."""
    members: dict[tuple[date, str], list[str]] = {}
    for duty in owed:
        name = _DUTIES[duty.duty] + (f" {duty.test}" if duty.test else "")
        members.setdefault((duty.due_on, name), []).extend([duty.member] if duty.member else [])
    return [(day, name, some_of(who)) for (day, name), who in sorted(members.items())]
