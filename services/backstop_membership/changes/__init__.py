"""How each event changes what membership knows."""

from backstop.service import Evolve
from backstop_membership.changes import deposits, histories, losses, members

evolve = Evolve(members.evolve, deposits.evolve, losses.evolve, histories.evolve)
