"""`backstop statement`."""

from typing import Annotated

import typer

from backstop_console.opening import ScenarioFlag, open_source
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.saving import Out, show
from backstop_views.tables.statement import statement_of

app = new_app()


@app.command()
def statement(
    member: Annotated[str, typer.Argument(help="The member's id.")],
    scenario: ScenarioFlag = None,
    out: Out = None,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
) -> None:
    """Show one member's account: its charges, payments, caps, deadlines and CCLF commitment.

    In JSON it has outstanding and overdue; credited (taken off its notices), credit (overpaid) and recovered; and the
    tables memberships, accounts, ledger, unpaid, recoveries, claims (on its own default), caps, deadlines and cclf.
    Recoveries are not set against the balance.
    """
    with open_source(scenario, redis_url, house) as source:
        document, record = statement_of(source, member)
    show(document, [record], as_json, out)
