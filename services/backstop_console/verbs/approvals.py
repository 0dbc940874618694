"""`backstop approvals`."""

from backstop_admin.connecting import open_client
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.terminal import print_json, print_sheets
from backstop_intake import queries as intake
from backstop_views.controls.approvals import approval_records, approvals_sheet
from backstop_views.sources.live import LiveSource

app = new_app()


@app.command()
def approvals(as_json: Json = False, redis_url: RedisUrl = None, house: House = None) -> None:
    """List the commands that wait for a second person, and who may approve each."""
    with open_client(redis_url, house) as client:
        state = LiveSource(client).states.intake
    if as_json:
        for record in approval_records(state):
            print_json(record)
    elif intake.waiting(state):
        print_sheets([approvals_sheet(state)])
    else:
        print("No command is waiting." if intake.controls(state) else f"House {client.house} has no controls.")
