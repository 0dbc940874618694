"""What every Backstop service shares: money, days, rulebooks, contracts, the runtime and the client."""

import backstop.moved  # noqa: F401
