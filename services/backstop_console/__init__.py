"""The `backstop` command, and the one place that wires the services together."""

import backstop.moved  # noqa: F401
