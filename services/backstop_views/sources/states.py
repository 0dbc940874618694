"""Each service's state under its own type, for that service's `queries` to question."""

from collections.abc import Callable
from typing import Self, TypeVar

from backstop import topology
from backstop.runtime.simulation import Simulation
from backstop.service import HouseState
from backstop_allocation.queries import State as Allocation
from backstop_cclf.queries import State as Cclf
from backstop_contribution.queries import State as Contribution
from backstop_intake.queries import State as Intake
from backstop_margin.queries import State as Margin
from backstop_membership.queries import State as Membership

S = TypeVar("S", bound=HouseState)
StateOf = Callable[[str], HouseState]


class States:
    """A state is read only when it is asked for."""

    def __init__(self, state_of: StateOf) -> None:
        self._state_of = state_of

    @classmethod
    def of(cls, house: Simulation) -> Self:
        return cls(house.states.__getitem__)

    def __call__(self, service: str) -> HouseState:
        return self._state_of(service)

    @property
    def intake(self) -> Intake:
        return self._read(topology.INTAKE, Intake)

    @property
    def membership(self) -> Membership:
        return self._read(topology.MEMBERSHIP, Membership)

    @property
    def contribution(self) -> Contribution:
        return self._read(topology.CONTRIBUTION, Contribution)

    @property
    def allocation(self) -> Allocation:
        return self._read(topology.ALLOCATION, Allocation)

    @property
    def cclf(self) -> Cclf:
        return self._read(topology.CCLF, Cclf)

    @property
    def margin(self) -> Margin:
        return self._read(topology.MARGIN, Margin)

    def _read(self, service: str, kind: type[S]) -> S:
        state = self(service)
        assert isinstance(state, kind)
        return state
