"""What each Direct Affected Member is told (GSD Rule 22A §2a(b)(i)(C))."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from backstop.contracts.events.cclf_financing import DirectMemberInstructed, Instruction
from backstop_cclf.draws import Delivery, Loan

Holding = tuple[str, str, str]


def instruct(
    event: str,
    owed: Sequence[Delivery],
    to_finance: Sequence[Delivery],
    loans: Sequence[Loan],
    short: Sequence[Delivery],
) -> Iterator[DirectMemberInstructed]:
    """A member delivers what it is paid for. It suppresses what nets against its own repo, or is not yet financed."""
    financing = _sums(to_finance)
    kept = _sums([*short, *(loan.delivery for loan in loans if loan.lender == loan.delivery.member)])
    securities: dict[str, list[Instruction]] = {}
    amounts: Counter[str] = Counter()
    for holding, amount in _sums(owed).items():
        member, security, security_class = holding
        amounts[member] += financing[holding]
        securities.setdefault(member, []).append(
            Instruction(
                security=security,
                security_class=security_class,
                amount=amount,
                deliver=amount - kept[holding],
                suppress=kept[holding],
            )
        )
    for member in sorted(securities):
        yield DirectMemberInstructed(
            event=event, member=member, financing_amount=amounts[member], securities=securities[member]
        )


def _sums(deliveries: Iterable[Delivery]) -> Counter[Holding]:
    sums: Counter[Holding] = Counter()
    for delivery in deliveries:
        sums[delivery.member, delivery.security, delivery.security_class] += delivery.amount
    return sums
