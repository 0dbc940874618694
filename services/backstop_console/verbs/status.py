"""`backstop status`."""

from functools import cache, partial

from backstop.topology import ALLOCATION, INTAKE
from backstop_console.house import open_client, read_state
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.views.services import service_positions, services_sheet
from backstop_console.views.standing import MOST_ROWS, standing
from backstop_console.views.terminal import print_json, print_sheets
from backstop_console.views.unpaid import unpaid_notices
from backstop_console.views.waterfall import waterfall_records

app = new_app()


@app.command()
def status(as_json: Json = False, redis_url: RedisUrl = None, house: House = None) -> None:
    """Show the business date, the waterfall, what is unpaid, and how far each service has got."""
    with open_client(redis_url, house) as client:
        positions, state_of = service_positions(client), cache(partial(read_state, client))
        intake = state_of(INTAKE)
        rulebook, today = (intake.rulebook.name, intake.today) if intake.opened_with else (None, None)
        if not as_json:
            print(f"House {client.house}: " + (f"{rulebook} rulebook, {today}\n" if rulebook else "not open\n"))
            print_sheets([*standing(state_of), services_sheet(positions)], MOST_ROWS)
            return
        allocation = state_of(ALLOCATION)
        unpaid = [row._asdict() for row in unpaid_notices(allocation)]
        summary = {"house": client.house, "rulebook": rulebook, "date": today, **positions}
        print_json(summary | {"waterfalls": waterfall_records(allocation), "unpaid": unpaid})
