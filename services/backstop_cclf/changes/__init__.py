"""How each event changes what cclf knows."""

from backstop.service import Evolve
from backstop_cclf.changes import draws, duties, members, repos, sizings

evolve = Evolve(members.evolve, sizings.evolve, draws.evolve, repos.evolve, duties.evolve)
