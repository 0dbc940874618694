"""The head of the waterfall: the defaulter's own resources go first (GSD Rule 4 §6; NSCC Rule 4 §§3, 13, 14)."""

from collections.abc import Iterable, Mapping

from backstop.money import Cents, add_to
from backstop.splits import in_turn
from backstop_membership.events import ACTUAL_FORMS, ActualDeposit, LossEntry

OWN_DEFAULT_FORMS = (*ACTUAL_FORMS, "supplemental_liquidity")


class Resources:
    """A defaulter's resources in a division, as its event's entries use them up. `deposit` is all that it has had."""

    def __init__(self, deposit: Mapping[str, Cents]) -> None:
        self.deposit = deposit
        self.used: dict[str, Cents] = {}
        self._receipts = self._unmet = 0

    @classmethod
    def after(cls, entries: Iterable[LossEntry], held: ActualDeposit) -> "Resources":
        resources = cls(deposit := dict(held))
        for entry in entries:
            resources._count(entry)
        add_to(deposit, resources.used)
        return resources

    def available(self, forms: Iterable[str]) -> dict[str, Cents]:
        return {form: self.deposit[form] for form in forms}

    def apply(self, entry: LossEntry) -> LossEntry:
        """The deposit that it had by then, and then receipts in hand. A receipt meets at most what was left."""
        room = ((form, min(had, self.deposit[form]) - self.used.get(form, 0)) for form, had in entry.available.items())
        drawn, receipts = in_turn(entry.amount, room), 0
        if entry.kind == "report":
            receipts = min(entry.amount - sum(drawn.values()), self._receipts)
        elif entry.kind == "receipt":
            receipts = min(entry.receipts, entry.amount, self._unmet)
        self._count(entry := entry.model_copy(update={"drawn": drawn, "receipts": receipts}))
        return entry

    def _count(self, entry: LossEntry) -> None:
        add_to(self.used, entry.drawn)
        if entry.kind == "report":
            self._receipts -= entry.receipts
            self._unmet += entry.amount - sum(entry.drawn.values()) - entry.receipts
        elif entry.kind == "receipt":
            self._receipts += entry.amount - entry.receipts
            self._unmet -= entry.receipts
