"""The GSD Required Fund Deposit (GSD Rules 1 and 4 §1b, SR-FICC-2018-001)."""

import backstop.moved  # noqa: F401
