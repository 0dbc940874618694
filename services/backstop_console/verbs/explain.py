"""`backstop explain`."""

from typing import Annotated

import typer

from backstop_console.opening import ScenarioFlag, open_source
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.saving import Out, show
from backstop_views.explaining.explanation import explain_notice
from backstop_views.explaining.finding import find_notice
from backstop_views.sheet import Document

app = new_app()

Notice = Annotated[str, typer.Argument(help="Its number, such as LA-000007 or N-000012, or its sequence.")]
Replay = Annotated[
    bool,
    typer.Option(
        "--replay",
        help="Break down an old VaR Charge too, by reading margin's whole history.",
    ),
]


@app.command()
def explain(
    notice: Notice,
    scenario: ScenarioFlag = None,
    out: Out = None,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
    replay: Replay = False,
) -> None:
    """Derive a notice's amount from its sources as they then stood, so that the member can check it by hand.

    In JSON the notice's fields come with deposits, the steps of a share, and the working of its other amounts. A step
    has a part, step, working and rule, and either a figure that later steps use or an amount that is a term of the sum.
    If today's rules give another amount than an earlier edition did, note, amount_today and recorded say so.
    """
    with open_source(scenario, redis_url, house) as source:
        found = find_notice(source, notice)
        sheets, record = explain_notice(source, found, replay)
    title = f"Notice {record['number']}, issued on {record['issued_on']}"
    show(Document(title, record["text"], sheets), [record], as_json, out)
