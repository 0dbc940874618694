"""How each event changes what cclf knows."""

from backstop.service import Evolve
from backstop_cclf.changes import duties, members, repos, sizings

evolve = Evolve(members.evolve, sizings.evolve, repos.evolve, duties.evolve)
