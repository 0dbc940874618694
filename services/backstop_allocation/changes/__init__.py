"""How each event changes what allocation knows."""

from backstop.service import Evolve
from backstop_allocation.bank import rules as bank
from backstop_allocation.changes import accounts, losses, rounds

evolve = Evolve(accounts.evolve, losses.evolve, rounds.evolve, bank.evolve)
