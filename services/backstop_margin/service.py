"""Which messages margin takes, and the rule that decides each."""

from backstop.service import Evolve, HouseState, Service
from backstop.topology import MARGIN

service = Service(MARGIN, HouseState, Evolve(), [])
