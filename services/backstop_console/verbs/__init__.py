"""One module for each verb of the console, each with a Typer `app`."""
