"""How each event changes what membership knows."""

from backstop.service import Evolve
from backstop_membership.changes import deposits, losses, members

evolve = Evolve(members.evolve, deposits.evolve, losses.evolve)
