"""`backstop exposure`."""

from typing import Annotated

import typer

from backstop.failures import Unusable
from backstop.progress import tracked
from backstop.service import Refusal
from backstop.topology import MEMBERSHIP
from backstop_console.opening import ScenarioFlag, open_source
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.saving import Out, show
from backstop_files.checking import amount_flag
from backstop_membership.queries import State, names
from backstop_views.sheet import Document
from backstop_views.tables.members import memberships_of
from backstop_views.tables.names import named
from backstop_views.what_ifs.exposure import Exposure
from backstop_views.what_ifs.exposure_tables import exposure_record, exposure_sheet

app = new_app()

Member = Annotated[str, typer.Argument(help="The member's id.")]
Losses = Annotated[
    list[str] | None, typer.Option("--loss", metavar="AMOUNT", help="A further loss to try, in dollars. May repeat.")
]
Division = Annotated[str | None, typer.Option(help="Only this division; else each of the member's.")]
Event = Annotated[str | None, typer.Option(help="The event whose loss grows; else the latest that can charge it.")]
Defaulter = Annotated[str | None, typer.Option(help="Suppose that this member defaults today, and the loss is its.")]

_SUMMARY = (
    "Withdrawing means giving notice in the first round that is open to withdrawals, while no other member does. "
    "The loss is before any defaulter's resources, and Tier Two shares it by the counterparty losses on record."
)


@app.command()
def exposure(
    member: Member,
    losses: Losses = None,
    division: Division = None,
    event: Event = None,
    defaulter: Defaulter = None,
    scenario: ScenarioFlag = None,
    out: Out = None,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
) -> None:
    """Show what a member pays as a loss grows, staying against withdrawing. The house is not changed.

    A loss is before the defaulter's resources. By default the sizes run from where members begin to pay to about four
    rounds. If no event can still charge the member, the loss is a new one with no defaulter.

    JSON has a line for each division and size: member, division, event, defaulter, event_period, loss_allocation_cap,
    loss, rounds, staying and withdrawing.
    """
    if event is not None and defaulter is not None:
        raise Unusable("give --event or --defaulter, not both")
    amounts = sorted({amount_flag("--loss", text) for text in losses or ()})
    with open_source(scenario, redis_url, house) as source:
        copy = source.simulation()
    state, sheets, records = copy.states[MEMBERSHIP], [], []
    for name in _divisions(state, member, division, event, defaulter):
        curve = Exposure(copy, member, name, event, defaulter)
        sizes = amounts or curve.losses()
        points = [curve.at(loss) for loss in tracked(sizes, f"Trying losses in {name}", len(sizes))]
        sheets.append(exposure_sheet(curve, points))
        records += [exposure_record(curve, point) for point in points]
    show(
        Document(f"Exposure of {named(member, names(state))}, on {state.today}", _SUMMARY, sheets),
        records,
        as_json,
        out,
    )


def _divisions(state: State, member: str, division: str | None, event: str | None, defaulter: str | None) -> list[str]:
    """Those in which the member is in Tier One, and the loss can arise."""
    found, reasons = [], []
    for name in [division] if division else [held.division for held in memberships_of(state, member)]:
        try:
            if state.membership(member, name).tier != 1:
                raise Refusal(f"{member} is in Tier Two of {name}: it is in no round, and has no cap to withdraw to")
            if event is not None:
                state.loss_event(event, name)
            if defaulter is not None and (own := state.membership(defaulter, name).default):
                raise Refusal(f"{defaulter} has already defaulted in {name}: give --event {own}")
        except Refusal as refusal:
            reasons.append(str(refusal))
        else:
            found.append(name)
    if not found:
        raise Unusable(*dict.fromkeys(reasons))
    return found
