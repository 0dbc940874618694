"""Each member's position before and after a correction."""

from collections.abc import Mapping

from backstop_allocation.queries import Position
from backstop_views.sheet import Dollars, Sheet

Positions = Mapping[tuple[str, str], Position]
_NOTHING = Position(0, 0, 0)
_HEADINGS = ("Charged", "Owes", "Recovered")


def takes_back(before: Positions, after: Positions) -> bool:
    """Whether anyone's charge or recovery falls, which only a correction brings about."""
    pairs = ((then, after.get(account, _NOTHING)) for account, then in before.items())
    return any(now.charged < then.charged or now.recovered < then.recovered for then, now in pairs)


def before_and_after(before: Positions, after: Positions) -> Sheet:
    """Only the members and the figures that change."""
    pairs = {account: (before.get(account, _NOTHING), now) for account, now in sorted(after.items())}
    changed = {account: pair for account, pair in pairs.items() if pair[0] != pair[1]}
    figures = [place for place in range(len(_HEADINGS)) if any(a[place] != b[place] for a, b in changed.values())]
    amounts = [[side[place] for place in figures for side in pair] for pair in changed.values()]
    rows = [[*account, *map(Dollars, own)] for account, own in zip(changed, amounts, strict=True)]
    if len(rows) > 1:
        rows.append(["Total", None, *(Dollars(sum(column)) for column in zip(*amounts, strict=True))])
    columns = [f"{_HEADINGS[place]} {when}" for place in figures for when in ("before", "after")]
    in_credit = any(side.owes < 0 for pair in changed.values() for side in pair)
    note = "A member that owes less than nothing has a credit." * in_credit
    return Sheet("Each member, before and after", ["Member", "Division", *columns], rows, note)
