"""`backstop decline`."""

from backstop.contracts.commands.controls import DeclineCommand
from backstop_console.options import new_app
from backstop_console.publishing.deciding import decision_form

app = new_app()
app.command(help="Show a waiting command and its effects on the house as it is now, ask, and decline it.")(
    decision_form(DeclineCommand)
)
