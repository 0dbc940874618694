"""Whether payments that look like earlier ones are the same payments."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from backstop import streams
from backstop.client import Client
from backstop.contracts.commands.allocation import RecordPayment
from backstop.failures import Unusable, at_most
from backstop_console.importing.identity import SOURCE, Identified
from backstop_views.booking.rows import Details, details_of

# A CloudEvents extension attribute, which the payments of one file share.
LOAD = "importload"


def check_overlap(client: Client, payments: Sequence[Identified]) -> None:
    """With no reference, a payment is known again only as part of an earlier file that this one repeats or extends."""
    doubtful = [payment for payment in payments if payment.earlier and "reference" not in payment.command.data]
    if not doubtful:
        return
    keys, repeated = {payment.key for payment in payments}, {payment.key for payment in doubtful}
    first_new = next((place for place, payment in enumerate(payments) if not payment.earlier), len(payments))
    appended = repeated <= {payment.key for payment in payments[:first_new]}
    if appended and any(repeated <= load <= keys for load in _earlier_loads(client)):
        return
    raise Unusable(
        *at_most([f"{p.command.where}: a payment just like this was loaded from another file" for p in doubtful]),
        "give --skip-repeats if they are the same payments, or --batch NAME if all in this file are new",
    )


def imported_payments(client: Client) -> set[Details]:
    """Those that came in a spreadsheet, whose ids hold their dates."""
    found = set()
    for envelope in _imported(client):
        with suppress(ValueError, LookupError, TypeError):
            found.add(details_of(envelope["data"]))
    return found


def _earlier_loads(client: Client) -> list[set[str]]:
    loads = defaultdict(set)
    for envelope in _imported(client):
        loads[str(envelope[LOAD])].add(str(envelope.get("id")).partition(".")[0])
    return list(loads.values())


def _imported(client: Client) -> Iterator[dict[str, Any]]:
    """A signed command has its operator as its source, and has come `via` the import."""
    start, kind = b'{"%b":' % LOAD.encode(), b'"%b"' % RecordPayment.type.encode()
    for _, body in client.entries(streams.COMMANDS):
        if body and body.startswith(start) and kind in body:
            with suppress(ValueError):
                envelope = json.loads(body)
                if SOURCE in (envelope.get("source"), envelope.get("via")):
                    yield envelope
