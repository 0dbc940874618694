"""How each event changes what allocation knows."""

from backstop.service import Evolve
from backstop_allocation.bank import rules as bank
from backstop_allocation.changes import accounts, format_1, journal

evolve = Evolve(accounts.evolve, journal.evolve, format_1.evolve, bank.evolve)
