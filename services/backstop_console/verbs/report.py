"""`backstop report`."""

from pathlib import Path
from typing import Annotated

import typer

from backstop.failures import printable
from backstop_console.opening import ScenarioFlag, open_source
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.saving import FORMATS, save
from backstop_console.terminal import print_json
from backstop_views.reporting.report import Report

app = new_app()

Out = Annotated[
    Path,
    typer.Option(
        "--out", "-o", metavar="PATH", help="A folder, or a name ending in .html or .xlsx, which both files then take."
    ),
]


@app.command()
def report(
    out: Out = Path(),
    scenario: ScenarioFlag = None,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
) -> None:
    """Write report.html, a self-contained page with the waterfall, timeline and members, and report.xlsx.

    Earlier files are replaced only once both new ones are complete. The page has no script and nothing to fetch, and
    stops each table at 5,000 rows. The workbook has every row. It keeps 15 digits, so an amount of $10 trillion or more
    loses its cents there.
    """
    named = out if out.suffix.lower() in FORMATS else out / "report"
    page, workbook = named.with_suffix(".html"), named.with_suffix(".xlsx")
    with open_source(scenario, redis_url, house) as source:
        contents = Report(source)
    save({page: contents.html(), workbook: contents.xlsx()})
    if as_json:
        print_json({"html": page, "xlsx": workbook})
    else:
        print(printable(f"Wrote {page} and {workbook}"))
