"""Which messages cclf takes, and the rule that decides each."""

from backstop.service import Evolve, HouseState, Service
from backstop.topology import CCLF

service = Service(CCLF, HouseState, Evolve(), [])
