"""`backstop log`."""

import sys
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

from backstop.failures import Unusable, printable
from backstop.replacing import ORDINARY, replacing
from backstop_admin.connecting import open_client
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.saving import FORMATS, print_records, save
from backstop_console.terminal import print_sheets
from backstop_files.shapes import Shape
from backstop_files.typed import flag_value
from backstop_views.controls.trail import Line, Trail, Wanted
from backstop_views.controls.trail_tables import as_record, trail_document, trail_sheet, write_csv

MOST_SHOWN = 50

app = new_app()


@app.command()
def log(
    person: Annotated[str | None, typer.Option(metavar="NAME", help="Sent, approved or declined by.")] = None,
    member: Annotated[str | None, typer.Option(metavar="ID", help="Commands that name this member.")] = None,
    kind: Annotated[str | None, typer.Option("--type", metavar="TYPE", help="With * as in payment.*")] = None,
    on: Annotated[str | None, typer.Option("--date", metavar="DATE", help="On this business date.")] = None,
    first: Annotated[str | None, typer.Option("--from", metavar="DATE", help="From this business date.")] = None,
    last: Annotated[str | None, typer.Option("--to", metavar="DATE", help="To this business date, inclusive.")] = None,
    since: Annotated[str | None, typer.Option(metavar="TIME", help="From this day or time on the server, UTC.")] = None,
    until: Annotated[str | None, typer.Option(metavar="TIME", help="To this day's end, or up to this time.")] = None,
    most: Annotated[
        int | None, typer.Option("--last", min=1, metavar="N", help=f"The latest N. A table has {MOST_SHOWN}.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="Save it instead, as .csv, .xlsx or .html.")
    ] = None,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
) -> None:
    """The audit trail: who sent each command and when, who approved it, and its outcome.

    An outcome is accepted, rejected, waiting, declined, lapsed, repeat, dead letter, or pending while a service has yet
    to decide. A change of date belongs to the day that it ended. --member and --type also keep the decisions on those
    commands.

    "received" is the time in the entry's id, which Redis gives, and "sent" is the time that the sender signed. A gap of
    more than five minutes is marked. CSV and --json have all entries and are written as they are read, so use them for
    a long history. In CSV, text that a spreadsheet would run as a formula begins with an apostrophe.
    """
    if on and (first or last):
        raise Unusable("give --date, or --from and --to, not both")
    if out and (as_json or out.suffix.lower() not in (".csv", *FORMATS)):
        raise Unusable(f"--out takes a .csv, {' or '.join(FORMATS)} file, in place of --json")
    days = _day("--date" if on else "--from", on or first), _day("--to", on or last)
    wanted = Wanted(person, member, kind, *days, _time("--since", since, 0), _time("--until", until, 1))
    with open_client(redis_url, house) as client:
        trail = Trail(client, wanted)
        if out or as_json:
            lines = trail.latest(most) if most else trail.lines()
            return _export(client.house, lines, out) if out else print_records(map(as_record, lines))
        found = trail.latest(most or MOST_SHOWN + 1)
    print_sheets([trail_sheet(found if most else found[-MOST_SHOWN:])])
    if not found:
        print(f"No command matches, of {trail.length:,}.")
    elif not most and len(found) > MOST_SHOWN:
        print(f"These are the latest {MOST_SHOWN}. --last N shows more, and --json or --out gives all.")
    return None


def _export(house: str, lines: Iterable[Line], out: Path) -> None:
    if out.suffix.lower() in FORMATS:
        save({out: FORMATS[out.suffix.lower()](trail_document(house, list(lines)))})
    else:
        try:
            out.parent.mkdir(parents=True, exist_ok=True)
            with replacing(out, ORDINARY) as file:
                write_csv(lines, file)
        except OSError as error:
            raise Unusable(f"{out} cannot be written: {error.strerror}") from None
    print(printable(f"Wrote {out}"), file=sys.stderr)


def _day(flag: str, text: str | None) -> date | None:
    try:
        return None if text is None else date.fromisoformat(flag_value(flag, text, Shape("date")))
    except ValueError:
        raise Unusable(f"{flag}: {text!r} is not a date, written as 2019-03-04") from None


def _time(flag: str, text: str | None, days_on: int) -> datetime | None:
    if text is None:
        return None
    try:
        time = datetime.fromisoformat(text) + timedelta(0 if len(text) > len("2019-03-04") else days_on)
    except (ValueError, OverflowError):
        raise Unusable(f"{flag}: {text!r} is not a day or a time, written as 2019-03-04T09:30") from None
    return time if time.tzinfo else time.replace(tzinfo=UTC)
