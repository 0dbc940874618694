"""Reading the dead letters, and making one ready to send again."""

import json
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from backstop import streams
from backstop.client import Client
from backstop.contracts.dead_letter import DeadLetter
from backstop.contracts.entry import body_of
from backstop.contracts.envelope import Malformed, read_command
from backstop.failures import Unusable
from backstop.runtime.records import Damaged
from backstop_files.scenarios.scenario import Step
from backstop_files.sheets.decoding import read_bytes


def read_letters(client: Client, start: bytes = b"-", end: bytes = b"+") -> Iterator[DeadLetter]:
    for entry_id, body in client.entries(streams.DEAD_LETTERS, start, end):
        try:
            yield DeadLetter.model_validate(json.loads(body)["data"], extra="ignore")
        except (ValueError, KeyError, TypeError):
            raise Damaged(f"{streams.DEAD_LETTERS} {entry_id.decode()} is not one that Backstop wrote") from None


def find_letter(client: Client, number: int) -> DeadLetter:
    for letter in read_letters(client, b"%d" % number, b"%d" % number):
        return letter
    raise Unusable(f"command {number} is not a dead letter: `backstop dead-letters` lists them")


def original(client: Client, letter: DeadLetter) -> bytes:
    """From the commands stream, since a letter's own copy may be cut short, and holds only text."""
    entry = next(islice(client.pages.whole(streams.COMMANDS), letter.number - 1, None), None)
    if entry is None:
        raise Damaged(f"{streams.COMMANDS} has lost entries: it has no command {letter.number}")
    if (body := body_of(entry[1])) is None:
        raise Unusable(f"command {letter.number} has no field named json: write it in a file, and resend with --file")
    return body


def as_it_was(client: Client, letter: DeadLetter) -> Step:
    """Intake is the judge of it, and may be a later release than this console."""
    body, where = original(client, letter), f"dead letter {letter.number}"
    try:
        kind = read_command(body)[0].type
    except Malformed as malformed:
        kind = malformed.envelope.type[:80] if malformed.envelope else "the entry"
    return Step(where, kind, letter.id or "unknown", body)


def corrected(letter: DeadLetter, path: Path) -> Step:
    content = read_bytes(path)
    try:
        body = content.decode(json.detect_encoding(content)).strip().encode()
        envelope, _ = read_command(body)
    except UnicodeError:
        raise Unusable(f"{path} is not UTF-8 or UTF-16 text: save it as UTF-8") from None
    except Malformed as malformed:
        raise Unusable(f"{path}: {malformed}") from None
    if letter.id is not None and (envelope.source, envelope.id) != (letter.source, letter.id):
        raise Unusable(
            f"{path} must keep the source {letter.source} and the id {letter.id}, "
            "so that the command takes effect once even if its sender also corrects it"
        )
    return Step(str(path), envelope.type, envelope.id, body)
