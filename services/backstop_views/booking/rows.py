"""A spreadsheet's payments against the money on record, whoever reported it and by whatever route."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal

from backstop.money import parse_dollars, usd
from backstop.references import is_notice, key_of
from backstop_allocation import queries as allocation

# A member, a division, an amount in cents and a reference.
Details = tuple[str, str, int, str | None]

# The bank's wires are also filed under these, which no reference can equal: all of them, and those with no id.
_ANY_WIRE, _NAMELESS_WIRE = "any wire", "a wire with no id"
# A reference that is on more payments than this tells nothing more by being read to the end.
_MOST_WEIGHED = 100


@dataclass
class Row:
    """`loaded` says that the house has had this very row. `clashes` have its reference, with other details.

    It is `like` a wire if only its reference is wanting to show that they are the same.
    """

    details: Details
    loaded: bool
    standing: Literal["new", "known", "in_suspense", "like", "clashes"] = "new"
    item: str | None = None
    clashes: list[allocation.OnRecord] = field(default_factory=list)

    def is_just(self, found: allocation.OnRecord) -> bool:
        return found.paid is not None and (*found.paid[:2], found.amount) == self.details[:3]


def details_of(data: dict[str, Any]) -> Details:
    return data["member"], data["division"], parse_dollars(data["amount"]), data.get("reference")


class Unclaimed:
    """The money on record that no row has yet been found to be. Each payment accounts for one row."""

    def __init__(self, state: allocation.State) -> None:
        self._filed: dict[Hashable, dict[allocation.OnRecord, None]] = defaultdict(dict)
        for found in allocation.money_on_record(state):
            for place in self._places(found):
                self._filed[place][found] = None

    def _places(self, found: allocation.OnRecord) -> list[Hashable]:
        keys = found.keys | found.quotes
        if found.paid is None or found.reversed:
            return [*keys]
        alike = [_ANY_WIRE, *([] if _identifies(found.reference) else [_NAMELESS_WIRE])] if found.from_bank else []
        return [*keys, *((key, *found.paid[:2], found.amount) for key in (*keys, *alike))]

    def named(self, row: Row) -> list[allocation.OnRecord]:
        """What has the row's reference. A word in a wire's text counts only if all else agrees."""
        key = key_of(row.details[3] or "")
        named = islice(self._filed.get(key, ()), _MOST_WEIGHED)
        return [found for found in named if key in found.keys or row.is_just(found) or _fits(row, found)]

    def claim(self, row: Row, key: str, unless: Collection[Details] = ()) -> bool:
        """Take a standing payment under this key that has the row's member, division and amount."""
        for found in islice(self._filed.get((key, *row.details[:3]), ()), _MOST_WEIGHED):
            if (*row.details[:3], found.reference) not in unless:
                for place in self._places(found):
                    del self._filed[place][found]
                return True
        return False


def compare(state: allocation.State, rows: Sequence[Row], imported: Collection[Details]) -> None:
    """Give each row its standing. The closest matches go first."""
    unclaimed = Unclaimed(state)
    for row in rows:
        if row.loaded and (not row.details[3] or unclaimed.claim(row, key_of(row.details[3]))):
            row.standing = "known"
    for row in rows:
        if row.standing == "new" and _identifies(reference := row.details[3]):
            returned = (found.returned and found.amount == row.details[2] for found in unclaimed.named(row))
            if unclaimed.claim(row, key_of(str(reference)), imported) or any(returned):
                row.standing = "known"
    for row in rows:
        if row.standing == "new":
            _weigh(row, unclaimed.named(row), imported)
        if row.standing == "new" and unclaimed.claim(row, _NAMELESS_WIRE if _identifies(row.details[3]) else _ANY_WIRE):
            row.standing = "like"


def _weigh(row: Row, named: list[allocation.OnRecord], imported: Collection[Details]) -> None:
    """What is on record under a row's reference, when none of it is simply that row."""
    if not _identifies(row.details[3]):
        named = [found for found in named if not found.from_bank]
    if held := [found for found in named if _fits(row, found)]:
        row.standing, row.item = "in_suspense", held[0].item
        held[0].amount -= row.details[2]
    elif clashes := [found for found in named if not found.reversed and (found.paid or found.amount)]:
        row.standing, row.clashes = "clashes", clashes
    elif row.loaded or any(row.is_just(f) and (*row.details[:3], f.reference) not in imported for f in named):
        row.standing = "known"


def _fits(row: Row, found: allocation.OnRecord) -> bool:
    """Several rows may share out one receipt in suspense."""
    is_named = key_of(row.details[3] or "") in found.keys
    enough = found.amount >= row.details[2] if is_named else found.amount == row.details[2]
    return found.paid is None and not found.returned and enough


def _identifies(reference: str | None) -> bool:
    return reference is not None and not is_notice(key_of(reference))


def clash_in_words(row: Row) -> str:
    found = row.clashes[0]
    where = f"from {found.paid.member} in {found.paid.division}" if found.paid else f"in suspense as {found.item}"
    other = ", perhaps with another date or notice" if row.is_just(found) else ""
    return f"a different payment with the reference {row.details[3]} is on record: {usd(found.amount)} {where}{other}"
