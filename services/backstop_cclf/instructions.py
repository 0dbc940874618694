"""What each Direct Affected Member is told (GSD Rule 22A §2a(b)(i)(C))."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from backstop.contracts.events.cclf_financing import DirectMemberInstructed, Instruction
from backstop_cclf.draws import Delivery, Loan, total, total_face

Holding = tuple[str, str, str]


def instruct(
    event: str,
    owed: Sequence[Delivery],
    to_finance: Sequence[Delivery],
    loans: Sequence[Loan],
    short: Sequence[Delivery],
) -> Iterator[DirectMemberInstructed]:
    """A member delivers what it is paid for. It suppresses what nets against its own repo, or is not yet financed."""
    kept = _by_holding([*short, *(loan.delivery for loan in loans if loan.lender == loan.delivery.member)])
    securities: dict[str, list[Instruction]] = {}
    for holding, deliveries in _by_holding(owed).items():
        securities.setdefault(deliveries[0].member, []).append(_instruction(deliveries, kept.get(holding, [])))
    amounts: Counter[str] = Counter()
    for delivery in to_finance:
        amounts[delivery.member] += delivery.amount
    for member in sorted(securities):
        yield DirectMemberInstructed(
            event=event, member=member, financing_amount=amounts[member], securities=securities[member]
        )


def _instruction(owed: Sequence[Delivery], kept: Sequence[Delivery]) -> Instruction:
    face, face_kept = total_face(owed), total_face(kept)
    faces = {"face_amount": face, "deliver_face": face - face_kept, "suppress_face": face_kept}
    return Instruction(
        security=owed[0].security,
        security_class=owed[0].security_class,
        amount=total(owed),
        deliver=total(owed) - total(kept),
        suppress=total(kept),
        **({} if owed[0].face is None else faces),
    )


def _by_holding(deliveries: Iterable[Delivery]) -> dict[tuple[Holding, bool], list[Delivery]]:
    """Deliveries with a face amount are kept apart from those with none, since the two have no sum."""
    holdings: dict[tuple[Holding, bool], list[Delivery]] = {}
    for delivery in deliveries:
        holding = delivery.member, delivery.security, delivery.security_class
        holdings.setdefault((holding, delivery.face is None), []).append(delivery)
    return holdings
