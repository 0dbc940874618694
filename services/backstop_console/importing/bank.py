"""Loading a bank's transactions, and saying where all of their money went."""

from collections import defaultdict
from collections.abc import Sequence

from backstop.client import Client
from backstop.contracts.events.controls import awaiting
from backstop.failures import Failure, at_most
from backstop.topology import ALLOCATION, INTAKE
from backstop_console.importing.listing import MOST_ROWS_SHOWN
from backstop_console.importing.loading import CHANGED, open_replica
from backstop_console.publishing.sending import deliver
from backstop_console.terminal import print_json, print_sheets
from backstop_files.bank.transactions import Transaction
from backstop_views.booking.reconciliation import reconciliation_records, reconciliation_sheets
from backstop_views.booking.statements import Line, plan
from backstop_views.playing import surprises


def load_bank(client: Client, source: str, transactions: Sequence[Transaction], as_json: bool) -> None:
    house = open_replica(client)
    sent_before = house.position
    lines = plan(house, source, transactions)
    # What is known already may have been sent by a load that was never answered.
    client.wait([INTAKE, ALLOCATION], sent_before)
    _send(client, [line for line in lines if line.step])
    lines.sort(key=lambda line: line.transaction.line)
    if not as_json:
        print_sheets(reconciliation_sheets(lines), MOST_ROWS_SHOWN)
        return
    for line in lines:
        print_json(line.transaction.listed() | {"outcome": line.fate, "note": line.note})
    for record in reconciliation_records(lines):
        print_json(record)


def _send(client: Client, lines: Sequence[Line]) -> None:
    """Each line's fate is taken from the house itself, in case another load got there first."""
    if not (steps := [line.step for line in lines if line.step]):
        return
    outcomes, events = deliver(client, steps), defaultdict(list)
    if refused := surprises(steps, outcomes):
        raise Failure(*at_most(refused), CHANGED)
    for record in client.records(ALLOCATION, range(outcomes[0].number, outcomes[-1].number + 1)):
        events[record.number].append(record.event())
    for line, outcome in zip(lines, outcomes, strict=True):
        line.tell(events[outcome.number])
        if outcome.waiting:
            line.fate = "awaiting_approval"
            line.note = f"command {outcome.repeats or outcome.number} is {awaiting(outcome.approvers)}"
