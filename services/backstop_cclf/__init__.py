"""GSD's Capped Contingency Liquidity Facility, from its sizing to the last repurchase (GSD Rule 22A §2a)."""
