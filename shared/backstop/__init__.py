"""What every Backstop service shares: money, days, rulebooks, contracts, the runtime and the client."""
