"""A stress test's results, as people and programs read them."""

from collections.abc import Iterator

from backstop.money import Cents
from backstop.progress import tracked
from backstop.service import some_of
from backstop_membership.queries import names
from backstop_views.sheet import Document, Dollars, Sheet
from backstop_views.tables.names import with_names
from backstop_views.what_ifs.stress import Amounts, Defaulters, Fall, StressTest
from backstop_views.what_ifs.worst_cases import WorstCases

_STEPS = {
    "loss": "Loss",
    "defaulters_resources": "Own resources",
    "contribution": "Contribution",
    "tier_one": "Tier One",
    "on_defaulters": "of which defaulters",
    "unallocated": "Unallocated",
}
_SHOWN_IF_ANY = ("on_defaulters", "unallocated")
_NO_LOSS = Fall("", 0, 0, 0, 0, 0, 0, 0)


class StressResults:
    def __init__(self, test: StressTest, with_charges: bool = False) -> None:
        self.test, worst_cases = test, WorstCases(test.members)
        self.cases: dict[Defaulters, list[Fall]] = {}
        self._charged: dict[Defaulters, Amounts] = {}
        for case in tracked(test.cases(), "Running the waterfalls", len(test)):
            worst_cases.take(case)
            self.cases[case.defaulters] = case.falls
            if with_charges:
                self._charged[case.defaulters] = case.charges
        self.worst_cases = sorted(worst_cases, key=lambda worst: -worst.amount)
        self.thresholds = list(test.thresholds())

    def records(self) -> Iterator[dict[str, object]]:
        for defaulters, falls in self.cases.items():
            divisions = {fall.division: _figures([fall]) | self._charges(defaulters, fall.division) for fall in falls}
            yield {"record": "case", "defaulters": defaulters, **_figures(falls), "divisions": divisions}
        for worst in self.worst_cases:
            amounts = {"amount": Dollars(worst.amount), "single_amount": Dollars(worst.single_amount)}
            yield {"record": "worst_case", **worst._asdict(), **amounts}
        for threshold in self.thresholds:
            losses = {"stress_loss": Dollars(threshold.stress_loss), "loss_above": _dollars(threshold.loss_above)}
            yield {"record": "next_round", **threshold._asdict(), **losses}

    def document(self) -> Document:
        sheets = [self._cases("Single defaults", 1), self._cases("Pairs of defaults", 2), self._worst_cases()]
        sheets = with_names([*sheets, self._thresholds()], names(self.test.house.membership))
        return Document(f"Stress test, for defaults on {self.test.day}", self._summary(), sheets)

    def _charges(self, defaulters: Defaulters, division: str) -> dict[str, object]:
        if defaulters not in self._charged:
            return {}
        amounts = self._charged[defaulters][list(self.test.pools).index(division)].tolist()
        return {"charges": {m: Dollars(cents) for m, cents in zip(self.test.members, amounts, strict=True) if cents}}

    def _summary(self) -> str:
        test, cases = self.test, self.cases.values()
        sentences = [
            f"Cases: {len(test):,}, of which {len(test.losses):,} are single defaults.",
            f"Tier One pays in {sum(any(fall.tier_one for fall in falls) for falls in cases):,},",
            f"a second or later round is reached in {sum(any(f.rounds > 1 for f in falls) for falls in cases):,},",
            f"and some loss is left unallocated in {sum(any(f.unallocated for f in falls) for falls in cases):,}.",
        ]
        members = test.house.membership.members
        bare = [name for name, own in test.losses.items() if any(members[d][name].deficiency is None for d in own)]
        if bare:
            sentences.append(f"No collateral is recorded for {some_of(bare)}, so none is set against a loss.")
        return " ".join(sentences)

    def _cases(self, title: str, size: int) -> Sheet:
        chosen = [(defaulters, falls) for defaulters, falls in self.cases.items() if len(defaulters) == size]
        chosen.sort(key=lambda case: _severity(case[1]), reverse=True)
        falls = [fall for _, own in chosen for fall in own]
        steps = [step for step in _STEPS if step not in _SHOWN_IF_ANY or _total(falls, step)]
        rows = [
            [" + ".join(defaulters), fall.division, *(Dollars(getattr(fall, step)) for step in steps), fall.rounds]
            for defaulters, own in chosen
            for fall in own
        ]
        return Sheet(f"{title}, worst first", ["Default", "Division", *map(_STEPS.__getitem__, steps), "Rounds"], rows)

    def _worst_cases(self) -> Sheet:
        rows = [
            [w.member, Dollars(w.amount), " + ".join(w.defaulters), Dollars(w.single_amount), w.single_defaulter]
            for w in self.worst_cases
        ]
        columns = ["Member", "Pays at worst", "On the default of", "For a single default", "That of"]
        return Sheet("Each member's worst case", columns, rows, "As a survivor that stays, over all divisions.")

    def _thresholds(self) -> Sheet:
        nearest = sorted(self.thresholds, key=lambda t: (t.loss_above is None, (t.loss_above or 0) - t.stress_loss))
        rows = []
        for defaulter, division, loss, round, above in nearest:
            headroom = None if above is None else Dollars(above - loss)
            rows.append([defaulter, division, round, _dollars(above) or "never", Dollars(loss), headroom])
        which = "a second" if all(threshold.round == 2 for threshold in nearest) else "the next"
        columns = ["Default", "Division", "Round", "Begins above", "Stress loss", "Headroom"]
        note = "For a lone default, with a loss in that division only."
        return Sheet(f"Where {which} round begins, nearest first", columns, rows, note)


def _total(falls: list[Fall], step: str) -> Cents:
    return sum(getattr(fall, step) for fall in falls)


def _severity(falls: list[Fall]) -> tuple[Cents, Cents]:
    return sum(fall.tier_one + fall.unallocated for fall in falls), _total(falls, "loss")


def _figures(falls: list[Fall]) -> dict[str, object]:
    _, *steps, rounds = zip(_NO_LOSS, *falls, strict=True)
    return {**{name: Dollars(sum(step)) for name, step in zip(_STEPS, steps, strict=True)}, "rounds": max(rounds)}


def _dollars(amount: Cents | None) -> Dollars | None:
    return None if amount is None else Dollars(amount)
