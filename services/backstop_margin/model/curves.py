"""Which of the latest curves can be trusted to price from."""

from collections.abc import Collection
from datetime import date

from backstop.risk_factors import UNITS
from backstop_margin.model.history import History

# The Treasury's largest move in a day since 1990 is about half of this.
_JUMP_POINTS = 2
_COMPARED_WITH = 5
_CURVES_SEEN = 250


class RecentCurves:
    """A curve is *whole* if it has every tenor of the last whole one, and *sound* if none of them has also jumped.

    The Treasury does withdraw tenors. So once more than `patience` curves have been partial, one that still has
    most of the tenors is whole. Each curve is judged by those before it alone.
    """

    def __init__(self, history: History, day: date, patience: int) -> None:
        self.history, end = history, history.curves_by(day)
        self._yields = {seen: history.par_yields(seen) for seen in history.days[max(0, end - _CURVES_SEEN) : end]}
        self._whole: list[date] = []
        expected, waited = set[str](), 0
        for seen, yields in self._yields.items():
            kept = len(expected & yields.keys())
            if kept == len(expected) or (waited >= patience and 2 * kept > len(expected)):
                self._whole.append(seen)
                expected, waited = set(yields), 0
            else:
                waited += 1
        self.latest = next(reversed(self._yields), None)
        self.sound = next((seen for seen in reversed(self._whole) if not self._jumps(seen)), None)
        self._later = [seen for seen in self._yields if self.sound and seen > self.sound]

    def last_with(self, tenors: Collection[str]) -> date | None:
        """For a risk in these tenors alone, a later curve that has them is as good as a whole one."""
        usable = (day for day in reversed(self._later) if self._yields[day].keys() >= {*tenors})
        return next((day for day in usable if not self._jumps(day)), self.sound)

    def fault(self) -> str:
        """What is wrong with the latest curve, when it is not the sound one."""
        assert self.latest is not None and self.sound is not None
        if jumps := self._jumps(self.latest):
            return f"the curve of {self.latest} has moved over {_JUMP_POINTS} points at {', '.join(jumps)}"
        missing = [tenor for tenor in self._yields[self.sound] if tenor not in self._yields[self.latest]]
        return f"the curve of {self.latest} is partial, with no {', '.join(missing)}"

    def withdrawn(self) -> dict[str, date]:
        """Each tenor that a recent whole curve had and the sound one lacks, with its last day."""
        last = {tenor: day for day in self._whole if self.sound and day < self.sound for tenor in self._yields[day]}
        return {tenor: day for tenor, day in last.items() if self.sound and tenor not in self._yields[self.sound]}

    def par_yields(self) -> dict[str, int]:
        """The sound curve. A withdrawn tenor keeps its last spread to the nearest, so no risk vanishes with it."""
        assert self.sound is not None
        published, months = self._yields[self.sound], self.history.tenors
        carried = dict(published)
        for tenor, day in self.withdrawn().items():
            then = self._yields[day]
            if shared := [(abs(months[other] - months[tenor]), other) for other in published if other in then]:
                nearest = min(shared)[1]
                carried[tenor] = then[tenor] + published[nearest] - then[nearest]
        return {tenor: carried[tenor] for tenor in months if tenor in carried}

    def _jumps(self, day: date) -> list[str]:
        """The tenors that are far from most of the last few whole curves, as a misplaced decimal point is."""
        before = [self._yields[other] for other in self._whole if other < day][-_COMPARED_WITH:]
        return [
            tenor
            for tenor, level in self._yields[day].items()
            if 2 * sum(abs(level - other.get(tenor, level)) > _JUMP_POINTS * UNITS for other in before) > len(before)
        ]
