"""Replaying a house's commands, and holding all that it has stored against the result, command by command.

Each service is held only to the commands that it has finished, so a house that lags is not a damaged one.
What an earlier edition decided cannot be replayed, since its rules are gone: `takeover` checks that.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from redis import RedisError

from backstop import streams
from backstop.contracts.entry import body_of
from backstop.progress import tracked
from backstop.rulebooks.rulebook import Rulebook
from backstop.runtime.decider import Output
from backstop.runtime.records import GENESIS, Damaged, Entry
from backstop.runtime.snapshots import read_snapshot
from backstop.service import Post
from backstop.topology import INTAKE, NOTIFICATIONS, SERVICES
from backstop_admin.audit.chains import Chain
from backstop_admin.audit.cut import Cut
from backstop_admin.audit.findings import Difference, Variances
from backstop_admin.audit.posts import PublicStreams
from backstop_admin.audit.reconciliation import RECONCILED, Reconciliation
from backstop_admin.audit.replay import Replay
from backstop_admin.audit.takeover import Takeover
from backstop_views.wiring import load_service


class Verification:
    def __init__(self, cut: Cut, strict: bool = False) -> None:
        self.cut, self.variances = cut, Variances(strict)
        self.chains = {service: Chain(cut, service, self.variances) for service in SERVICES}
        self.money = Reconciliation()
        reconciled = [self.chains[service] for service in RECONCILED]
        # Until the handover, one may have published what another has passed. They agree where all were still old.
        self._is_level = all(chain.progress.is_settled for chain in reconciled)
        self.reconciled_to = min(
            chain.progress.position if self._is_level else chain.inherited.last for chain in reconciled
        )
        self.snapshots_checked: list[str] = []
        self._sent: Entry = b"", b""
        self._public = PublicStreams(cut, self.variances)
        self._replay = Replay(cut, self.variances, self.chains)
        self._takeover = Takeover(self.chains, self._replay, self._public, self._check_outputs)
        # A service passes over a snapshot that is damaged or from other code, so the audit does too.
        snapshots = {name: read_snapshot(load_service(name), stored) for name, stored in cut.snapshots.items()}
        self._snapshots = {name: snapshot for name, snapshot in snapshots.items() if snapshot}

    @property
    def not_replayed(self) -> dict[str, int]:
        """The last command that an earlier edition decided, for each service that has one."""
        return {name: chain.inherited.last for name, chain in self.chains.items() if chain.inherited.last}

    @property
    def rulebook(self) -> Rulebook | None:
        opened_with: Rulebook | None = self._replay.states[INTAKE].opened_with
        return opened_with

    def run(self) -> None:
        """Raise the first `Difference`, in the order of the commands."""
        self._note_cursors()
        self._takeover.check_beginnings()
        intake, last = self.chains[INTAKE].progress, GENESIS.id
        commands = self.cut.entries(streams.COMMANDS)
        read_to = intake.cursors.get(streams.COMMANDS, GENESIS).id
        for number in tracked(range(1, intake.position + 1), "Commands replayed", intake.position):
            entry = next(commands, None)
            if entry is None:
                problem = f"has lost entries: it holds {number - 1}, and intake has finished {intake.position}"
                raise Difference(streams.COMMANDS, None, problem)
            last, fields = entry
            try:
                body = body_of(fields)
                self._sent = last, body or b""
                self._check_command(number, body)
            except Difference as difference:
                difference.command, difference.command_entry = number, last.decode()
                raise
        if last != read_to:
            problem = f"is command {intake.position}, and intake recorded that as {read_to.decode()}"
            raise Difference(streams.COMMANDS, last, problem)
        self._finish()

    def _note_cursors(self) -> None:
        """What one service has read of another's chain pins that chain, even against a rewrite of its hashes."""
        by_stream = {chain.stream: chain for chain in self.chains.values()}
        for service, chain in self.chains.items():
            for stream, link in chain.progress.cursors.items():
                if stream in by_stream and link != GENESIS:
                    by_stream[stream].cited[link] = service

    def _check_command(self, number: int, body: bytes | None) -> None:
        with _rules_at_fault():
            if number <= self._takeover.last:
                self._check_inherited(number, body)
            else:
                for service, outputs in self._replay.send(body).outputs.items():
                    if outputs and number <= self.chains[service].progress.position:
                        self._check_outputs(self.chains[service], outputs)
        if number == self.reconciled_to and self._is_level:
            self.money.check(self._replay.states)

    def _check_inherited(self, number: int, body: bytes | None) -> None:
        self._takeover.check_command(body, self.money if number <= self.reconciled_to else None)
        for chain in self.chains.values():
            self._check_snapshot(chain)
        if number == self.reconciled_to and not self._is_level:
            self.money.check(self._replay.states)
        self._takeover.check_beginnings()

    def _check_outputs(self, chain: Chain, outputs: Sequence[Output], handover: bool = False) -> None:
        number = self._replay.position
        index, counts = chain.head.next_index(number), number <= self.reconciled_to and self._is_level
        for output in outputs:
            if isinstance(output, Post):
                body = self._public.check_next(output)
                if counts and output.streams[0] == streams.NOTICES:
                    self.money.take_notice(body)
                continue
            event = chain.check_next(number, index, output, handover, self._sent)
            self._public.vouched_by(chain.stream, chain.head.id, event)
            if number <= self._takeover.last:
                self._replay.offer(chain.service, chain.head.id, output)
            if counts:
                self.money.take_event(chain.service, event)
            index += 1
        self._check_snapshot(chain)

    def _check_snapshot(self, chain: Chain) -> None:
        snapshot = self._snapshots.get(chain.service)
        if snapshot is None or chain.service in self.snapshots_checked:
            return
        if (snapshot.head, snapshot.length) != (chain.head, chain.length):
            return
        if snapshot.state != self._replay.states[chain.service]:
            problem = f"is not the state that a replay gives at {chain.head.id.decode()}: delete it"
            raise Difference(streams.snapshot(chain.service), None, problem)
        self.snapshots_checked.append(chain.service)

    def _finish(self) -> None:
        numbered = self.chains[INTAKE].progress.position
        for service, chain in self.chains.items():
            chain.finish()
            if not 0 <= chain.progress.position <= numbered:
                problem = f"has finished {chain.progress.position} commands, and intake has numbered {numbered}"
                raise Difference(streams.progress(service), None, problem)
        ahead = (self.chains[service].progress.ahead for service in (NOTIFICATIONS, INTAKE))
        self._public.finish(*(each.writes - each.events for each in ahead))
        for service, snapshot in self._snapshots.items():
            if service not in self.snapshots_checked:
                problem = f"was taken at {snapshot.head.id.decode()} of a chain that is not the stored one"
                raise Difference(streams.snapshot(service), None, problem)


@contextmanager
def _rules_at_fault() -> Iterator[None]:
    try:
        yield
    except (Difference, Damaged, RedisError):
        raise
    except Exception as error:
        raise Difference(streams.COMMANDS, None, f"cannot be replayed: a rule fails with {error!r}") from error
