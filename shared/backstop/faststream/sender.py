"""Commands from a FastStream application, with ids that make them safe to send again."""

from pathlib import Path
from typing import Any

from faststream import Response
from faststream.exceptions import SetupError
from faststream.redis import RedisBroker, RedisRouter

from backstop import streams
from backstop.contracts.base import Command
from backstop.contracts.envelope import Envelope, now, wire_data, write_command
from backstop.contracts.faststream_format import SIGNATURE_HEADER
from backstop.keys import Key, load_key


class CommandSender:
    """`publisher` is an ordinary FastStream publisher: it decorates a handler, and has a `mock` in tests."""

    def __init__(
        self,
        broker: RedisBroker | RedisRouter,
        house: str,
        *,
        source: str,
        key: Key | str | Path | None = None,
        realm: str | None = None,
    ) -> None:
        """Under controls, give the `key` or its file, and the house's `realm`. `source` is then the key's holder."""
        if (key is None) != (realm is None):
            raise SetupError("to sign commands, give both key and realm")
        self.source, self._realm = source, realm or ""
        self._key = load_key(key) if isinstance(key, str | Path) else key
        self.publisher = broker.publisher(stream=streams.key(house, streams.COMMANDS))

    async def send(self, command: Command, *, id: str, headers: dict[str, Any] | None = None, **options: Any) -> None:
        """Returns once Redis has the command, which is before it is decided. The options are `publish`'s."""
        message = self.response(command, id=id)
        await self.publisher.publish(message.body, headers=(headers or {}) | message.headers, **options)

    def response(self, command: Command, *, id: str) -> Response:
        """What a handler that `publisher` decorates returns. Make the `id` from what caused the command."""
        Envelope(specversion="1.0", id=id, source=self.source, type=command.type)  # Better here than as a dead letter.
        body = write_command(command.type, wire_data(command), source=self.source, id=id, time=now())
        headers = {"content-type": "application/json"}
        if self._key:
            headers[SIGNATURE_HEADER] = self._key.sign(self._realm, body).signature.decode()
        return Response(body, headers=headers)
