"""The one runtime that hosts every service. Only `host`, `store` and `connection` touch Redis."""
