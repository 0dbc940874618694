"""How each event changes what margin knows."""

from backstop.service import Evolve
from backstop_margin.changes import deposits, members, parameters, portfolios

evolve = Evolve(members.evolve, parameters.evolve, portfolios.evolve, deposits.evolve)
