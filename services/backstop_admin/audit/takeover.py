"""Checking the commands that earlier editions numbered, and this edition's taking over from them."""

from collections.abc import Callable, Mapping, Sequence

from backstop import streams
from backstop.contracts.base import Event
from backstop.contracts.events.house import CommandAccepted, CommandRejected, CommandUnreadable
from backstop.runtime.decider import Dated, Output
from backstop.service import HOUSE_CHANGES
from backstop.topology import INTAKE, SERVICES
from backstop_admin.audit.chains import Chain
from backstop_admin.audit.findings import Difference
from backstop_admin.audit.posts import PublicStreams
from backstop_admin.audit.reconciliation import Reconciliation
from backstop_admin.audit.recorded import Copies, check_fate, check_house_events, dead_letter, is_of_the_house
from backstop_admin.audit.replay import Replay
from backstop_intake import queries as intake
from backstop_notifications import queries as notifications

# Holds a chain to what this edition decides in a turn, which may be the handover.
CheckOutputs = Callable[[Chain, Sequence[Output], bool], None]


class Takeover:
    def __init__(
        self, chains: Mapping[str, Chain], replay: Replay, public: PublicStreams, check_outputs: CheckOutputs
    ) -> None:
        self._chains, self._replay, self._public, self._check_outputs = chains, replay, public, check_outputs
        self._copies = Copies()
        self.last = chains[INTAKE].inherited.last

    def check_command(self, body: bytes | None, money: Reconciliation | None) -> None:
        """`money` is given what earlier editions recorded for it."""
        self._replay.position += 1
        number, (accepted, moves) = self._replay.position, self._check_intake(body)
        for name in SERVICES[1:]:
            chain = self._chains[name]
            if number <= chain.inherited.last:
                self._check_follower(chain, accepted, moves, money)
            elif accepted and number <= chain.progress.position:
                self._check_outputs(chain, self._replay.inherited_turn(name, accepted), False)

    def check_beginnings(self) -> None:
        """Of this edition, in each service that an earlier one left at the present command."""
        number = self._replay.position
        for name, chain in self._chains.items():
            if not number:
                self._read(chain, None)
            if chain.inherited.last == number and chain.inherited.began:
                began = self._replay.deciders[name].begin(chain.inherited.began)
                self._check_outputs(chain, [began], name == INTAKE)
        if number == self.last and self._chains[INTAKE].inherited.began:
            for name, chain in self._chains.items():
                if chain.progress.is_settled and chain.progress.commits:
                    self._check_outputs(chain, self._replay.handover(name), True)

    def _check_intake(self, body: bytes | None) -> tuple[CommandAccepted | None, list[Event]]:
        """The command if it was accepted, and the events for it that every service must have copied."""
        number, state, chain = self._replay.position, self._replay.states[INTAKE], self._chains[INTAKE]
        today, proof = state.today, intake.Proof(state)
        events = self._read(chain, None)
        if not events:
            raise Difference(chain.stream, b"%d-0" % number, "is missing")
        fate, of_the_house = events[0], list(filter(is_of_the_house, events))
        check_fate(number, body, fate, state)
        if flaw := proof.flaw(body, events):
            raise Difference(chain.stream, b"%d-0" % number, f"does not hold under the house's controls: {flaw}")
        if isinstance(fate, CommandUnreadable):
            self._public.vouched_by(chain.stream, chain.head.id, fate)
            self._public.check_next(dead_letter(fate, body))
        accepted = fate if isinstance(fate, CommandAccepted) else None
        check_house_events(number, accepted.command if accepted else None, of_the_house, today)
        return accepted, [event for event in of_the_house if event.type in HOUSE_CHANGES]

    def _check_follower(
        self, chain: Chain, accepted: CommandAccepted | None, moves: list[Event], money: Reconciliation | None
    ) -> None:
        events, number = self._read(chain, money), self._replay.position
        if [event for event in events if event.type in HOUSE_CHANGES] != moves:
            problem = f"lacks the changes of date or calendar that {streams.events(INTAKE)} has for this command"
            raise Difference(chain.stream, b"%d-0" % number, problem)
        owned = accepted and accepted.command.owner == chain.service and (accepted.source, accepted.id, number)
        for event in events:
            if isinstance(event, CommandRejected) and (event.source, event.id, event.number) != owned:
                raise Difference(chain.stream, chain.head.id, "refuses a command that was not put to it")

    def _read(self, chain: Chain, money: Reconciliation | None) -> list[Event]:
        """Bring a service's state through what is recorded for the present command."""
        events = []
        for dated in chain.recorded(self._replay.position):
            self._copies.check(chain.service, chain.head.id, dated.event)
            notices = self._evolve(chain, dated)
            self._replay.offer(chain.service, chain.head.id, dated)
            events.append(dated.event)
            if money:
                money.take_event(chain.service, dated.event)
                for notice in notices:
                    money.take_notice(notice)
        return events

    def _evolve(self, chain: Chain, dated: Dated) -> list[bytes]:
        """Apply an event, and give the notices that it seals."""
        decider, digest = self._replay.deciders[chain.service], notifications.seal_in(dated.event)
        issued = decider.state.issued if digest else 0
        try:
            decider.evolve(dated.event)
        except Exception as error:
            problem = f"does not follow from the events before it: {error!r}"
            raise Difference(chain.stream, chain.head.id, problem) from error
        if dated.day != decider.state.today:
            problem = f"is dated {dated.day}, when the house was at {decider.state.today}"
            raise Difference(chain.stream, chain.head.id, problem)
        if not digest:
            return []
        sequences = range(issued + 1, decider.state.issued + 1)
        return self._public.take_sealed(chain.stream, chain.head.id, digest, sequences, decider.state.members)
