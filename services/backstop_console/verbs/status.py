"""`backstop status`."""

from backstop_admin.connecting import open_client
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.terminal import print_json, print_sheets
from backstop_views.controls.approvals import approval_records, approvals_sheet
from backstop_views.sheet import as_records
from backstop_views.sources.live import LiveSource
from backstop_views.tables.services import service_positions, services_sheet
from backstop_views.tables.standing import MOST_ROWS, standing
from backstop_views.tables.suspense import suspense_sheet
from backstop_views.tables.unpaid import unpaid_notices
from backstop_views.tables.waterfall import waterfall_records

app = new_app()


@app.command()
def status(as_json: Json = False, redis_url: RedisUrl = None, house: House = None) -> None:
    """Show the business date, the waterfall, what is unpaid, and how far each service has got."""
    with open_client(redis_url, house) as client:
        positions, house_states = service_positions(client), LiveSource(client).states
        intake = house_states.intake
        rulebook, today = (intake.rulebook.name, intake.today) if intake.opened_with else (None, None)
        if not as_json:
            print(f"House {client.house}: " + (f"{rulebook} rulebook, {today}\n" if rulebook else "not open\n"))
            print_sheets([approvals_sheet(intake), *standing(house_states), services_sheet(positions)], MOST_ROWS)
            return
        allocation = house_states.allocation
        unpaid = [row._asdict() for row in unpaid_notices(allocation)]
        summary = {"house": client.house, "rulebook": rulebook, "date": today, **positions}
        print_json(
            summary
            | {"waterfalls": waterfall_records(allocation), "unpaid": unpaid, "approvals": approval_records(intake)}
            | {"suspense": as_records(suspense_sheet(allocation))}
        )
