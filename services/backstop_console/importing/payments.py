"""Loading a spreadsheet of payments, so that each wire counts once."""

import sys
from collections.abc import Sequence
from typing import NamedTuple

from backstop.contracts.commands.bank import AssignSuspense, ReturnPayment
from backstop.contracts.commands.corrections import ReversePayment
from backstop.failures import REJECTED, UNUSABLE, Failure, at_most, printable
from backstop.references import returned_reference
from backstop.topology import ALLOCATION
from backstop_allocation import queries as allocation
from backstop_console.importing.identity import Identified
from backstop_console.importing.overlap import imported_payments
from backstop_files.checking import check_command
from backstop_files.scenarios.scenario import Step
from backstop_files.sheets.commands import CommandFile
from backstop_views.booking.rows import Row, clash_in_words, compare, details_of
from backstop_views.booking.tries import digest, step_for, tries_at
from backstop_views.replica import Replica

_REBOOK = (
    "give --rebook to reverse what is on record and book these rows in its place. "
    "If they are other payments, give them references of their own"
)
_REPEATS = "give --skip-repeats if they are the same payments, or --batch NAME if all in this file are new"


class Settled(NamedTuple):
    """`instead` holds, by a row's key, what to send in its place, or None if it is known. `reversals` go first."""

    instead: dict[str, Step | None]
    reversals: list[Step]


def settle(house: Replica, payments: Sequence[Identified], skip_repeats: bool, rebook: bool) -> Settled:
    rows = [Row(details_of(payment.command.data), payment.earlier is not None) for payment in payments]
    compare(house.states[ALLOCATION], rows, imported_payments(house.client))
    settled, clashes, alike, edited = Settled({}, []), [], [], False
    for payment, row in zip(payments, rows, strict=True):
        where, data = payment.command.where, payment.command.data
        is_repeat = row.standing == "like" or any(map(row.is_just, row.clashes))
        if row.standing == "known" or (is_repeat and skip_repeats):
            settled.instead.update({} if payment.earlier else {payment.key: None})
        elif row.standing == "in_suspense":
            fields = {name: value for name, value in data.items() if name != "reference"} | {"item": row.item}
            settled.instead[payment.key] = step_for(
                house, where, AssignSuspense.type, fields, digest(payment.id, fields)
            )
        elif row.standing == "like":
            alike.append(f"{where}: the bank has reported a payment just like this")
        elif row.clashes and rebook and all(found.paid for found in row.clashes):
            payment.earlier, payment.id = None, f"{payment.key}.{tries_at(house, payment.key)[0]}"
            settled.reversals.extend(_reversal(house, where, found) for found in row.clashes)
        elif row.clashes:
            clashes.append(f"{where}: {clash_in_words(row)}")
            edited |= not payment.earlier and tries_at(house, payment.key)[1] is not None
            alike += [""] * is_repeat
    if clashes or alike:
        advice = [*[_REBOOK] * bool(clashes), *[_REPEATS] * bool(alike)]
        raise Failure(*at_most([*clashes, *filter(None, alike)]), *advice, status=REJECTED if edited else UNUSABLE)
    return settled._replace(reversals=[*{step.id: step for step in settled.reversals}.values()])


def _reversal(house: Replica, where: str, found: allocation.OnRecord) -> Step:
    assert found.paid
    data = {"member": found.paid.member, "division": found.paid.division, "reference": found.reference}
    data["reason"] = "It was booked with the wrong details, and is booked again"
    return step_for(house, where, ReversePayment.type, data, digest(ReversePayment.type, found.paid))


def returns_of(house: Replica, file: CommandFile) -> list[Step]:
    """The rows that take back a payment which stands once the file's own are booked."""
    steps, state = [], house.states[ALLOCATION]
    for row in file.returns:
        references = {"other": row.data["reference"], "original": returned_reference(row.data["reference"])}
        command = check_command(ReturnPayment, data := {"amount": row.data["amount"], "references": references})
        fate = "it quotes no payment that stands, so nothing is reversed"
        if isinstance(command, ReturnPayment) and row.data.get("member") in allocation.would_reverse(state, command):
            steps.append(step_for(house, row.where, ReturnPayment.type, data, digest(ReturnPayment.type, data)))
            fate = "it returns a payment, which is to be reversed"
        print(printable(f"{row.where}: {fate}"), file=sys.stderr)
    return steps
