"""What became of commands, as far as the services have got."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple, cast

from backstop.client import Client
from backstop.contracts.commands.controls import HoldCommand
from backstop.contracts.events.controls import ApprovalRequested, awaiting
from backstop.contracts.events.house import CommandRejected, CommandRepeated, CommandUnreadable
from backstop.runtime.records import Damaged, Record, command_of
from backstop.topology import INTAKE, SERVICES
from backstop_intake import queries as intake
from backstop_views.house import read_state

# Reading the events of this many commands that are not wanted costs about as much as another request.
WIDEST_GAP = 16

_HELD, _REJECTED = HoldCommand.type.encode(), CommandRejected.type.encode()


class Fate(NamedTuple):
    """It is `checked` if intake proved its signature. An approval or a refusal of one `decides` a request."""

    outcome: str
    day: date | None = None
    checked: bool = False
    reason: str | None = None
    decided_by: str | None = None
    decided_at: int | None = None
    decides: ApprovalRequested | None = None


class Fates:
    def __init__(self, client: Client) -> None:
        self._client, self._controls = client, client.controls()
        self._positions = {service: client.progress(service).position for service in SERVICES}
        self._request = cache(self._read_request)

    def position(self, service: str) -> int:
        return self._positions[service]

    def day_of(self, number: int) -> date:
        for record in self._client.records(INTAKE, range(number, number + 1)):
            return date.fromisoformat(record.day.decode())
        raise Damaged(f"intake has no record of command {number}: run `backstop verify`")

    def paired(self) -> set[int]:
        """The numbers of the commands that were held, and of those that approved or declined them."""
        return {*self._decided, *self._decided.values()} if self._controls else set()

    def of(self, numbers: Sequence[int]) -> dict[int, Fate]:
        """The numbers are in order."""
        firsts: dict[int, Record] = {}
        for record in self._records(INTAKE, numbers):
            firsts.setdefault(record.number, record)
        owned = defaultdict(list)
        for number, record in firsts.items():
            if record.subject and (owner := command_of(record.subject).owner) != INTAKE:
                owned[owner].append(number)
        refusals = {
            record.number: cast(CommandRejected, record.event()).reason
            for owner, its in owned.items()
            for record in self._records(owner, its)
            if record.type == _REJECTED
        }
        pending = Fate("pending", reason="intake has not read it yet")
        return {n: self._fate(firsts[n], refusals.get(n)) if n in firsts else pending for n in numbers}

    def _fate(self, first: Record, refusal: str | None) -> Fate:
        day, number = date.fromisoformat(first.day.decode()), first.number
        fate = Fate("accepted", day if day > date.min else None, bool(self._controls and number > self._controls.since))
        if first.subject is None:
            return _turned_away(fate, first)
        if first.subject == _HELD:
            return self._held(fate, number)
        contract = command_of(first.subject)
        if fate.checked and (contract.owner == INTAKE or intake.could_wait(contract)) and number in self._decided:
            fate = fate._replace(decides=self._request(self._decided[number]))
        if number > self._positions[contract.owner]:
            return fate._replace(outcome="pending", reason=f"{contract.owner} has not decided it yet")
        return fate if refusal is None else fate._replace(outcome="rejected", reason=refusal)

    def _held(self, fate: Fate, number: int) -> Fate:
        if (end := intake.decisions(self._state).get(number)) is None:
            [request] = (each for each in intake.waiting(self._state) if each.number == number)
            return fate._replace(outcome="waiting", reason=awaiting(request.approvers))
        fate = fate._replace(decided_by=end.decided_by, decided_at=end.decided_at)
        if end.decision != "approved":
            return fate._replace(outcome=end.decision, reason=end.reason)
        approval = self.of([end.decided_at])[end.decided_at]
        return fate._replace(outcome=approval.outcome, reason=approval.reason)

    @cached_property
    def _state(self) -> intake.State:
        """Read only if a command that was held comes up."""
        return cast(intake.State, read_state(self._client, INTAKE))

    @cached_property
    def _decided(self) -> dict[int, int]:
        """From the number of each approval or refusal to that of its request."""
        return {end.decided_at: number for number, end in intake.decisions(self._state).items() if end.decided_by}

    def _read_request(self, number: int) -> ApprovalRequested:
        *_, last = self._client.records(INTAKE, range(number, number + 1))
        return cast(ApprovalRequested, last.event())

    def _records(self, service: str, numbers: Sequence[int]) -> Iterator[Record]:
        runs: list[list[int]] = []
        for number in (number for number in numbers if number <= self._positions[service]):
            if runs and number - runs[-1][-1] <= WIDEST_GAP:
                runs[-1].append(number)
            else:
                runs.append([number])
        for run in runs:
            wanted = set(run)
            yield from (r for r in self._client.records(service, range(run[0], run[-1] + 1)) if r.number in wanted)


def _turned_away(fate: Fate, first: Record) -> Fate:
    event = first.event()
    if isinstance(event, CommandRepeated):
        return fate._replace(outcome="repeat", reason=f"of command {event.first_number}, and without effect")
    if isinstance(event, CommandUnreadable):
        return fate._replace(outcome="dead letter", checked=False, reason=event.reason)
    return fate._replace(outcome="rejected", reason=cast(CommandRejected, event).reason)
