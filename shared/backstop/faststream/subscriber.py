"""A FastStream subscriber that never passes a notice that it has not handled.

FastStream's own goes on after a handler fails, starts a group at the end of its stream, and leaves pending entries
where they are. This one keeps FastStream's handling of a message, and replaces the loop that reads.
"""

import asyncio
import json
import logging
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple, cast

import anyio
from faststream import Response, StreamMessage
from faststream.exceptions import HandlerException, NackMessage, StopConsume
from faststream.message import AckStatus
from faststream.redis.message import FAKE_CONSUMER, RedisStreamMessage
from faststream.redis.subscriber.usecases.stream_subscriber import StreamSubscriber
from pydantic import ValidationError
from redis import RedisError
from redis.exceptions import AuthenticationError, NoPermissionError

from backstop.contracts import catalogue
from backstop.contracts.base import Notice
from backstop.contracts.entry import body_of
from backstop.faststream.bookmark import Bookmark
from backstop.faststream.feeds import Feed, Group, GroupFeed
from backstop.subscribing import Delivery, Rewound

FIRST_PAUSE, LONGEST_PAUSE = 0.1, 5.0
# After this long a page is read again, which shows a group's other consumers that this one is alive.
PAGE_SECONDS = 1.0


class _Turn(NamedTuple):
    """One notice, for one handler. It rides on the raw message, which is all that a parser or filter is given."""

    handler: int
    notice: Notice
    messages: list[RedisStreamMessage]


class NoticeSubscriber(StreamSubscriber):
    def __init__(self, *parts: Any, group: Group | None, position: Path | None) -> None:
        super().__init__(*parts)
        self._group, self._position = group, position
        self._wanted: list[tuple[type[Notice], ...]] = []
        self.failure: Exception | None = None

    def add_handler(self, handler: Any, wanted: tuple[type[Notice], ...], **options: Any) -> Any:
        place = len(self._wanted)
        self._wanted.append(wanted)

        async def is_its_turn(message: StreamMessage[Any]) -> bool:
            return bool(message.raw_message["turn"].handler == place)

        return self(handler, filter=is_its_turn, parser=_parse, decoder=_decode, **options)

    async def process_message(self, msg: Any) -> Response:
        """Every handler that wants the notice gets it. `TestRedisBroker` comes in here too."""
        delivery, response = Delivery("", body_of(msg["data"]) or b""), Response(None)
        contract = _contract_of(delivery)
        for place, wanted in enumerate(self._wanted):
            if issubclass(contract, wanted):
                turn = _Turn(place, _typed(delivery, or_plain=Notice in wanted), [])
                try:
                    response = await super().process_message(msg | {"turn": turn})
                except HandlerException as signal:
                    if isinstance(signal, NackMessage):
                        raise
                if any(message.committed is AckStatus.NACKED for message in turn.messages):
                    raise NackMessage
        return response

    async def start(self) -> None:
        stream, self.failure = self.stream_sub.name, None
        parts = self._client, stream, Bookmark(stream, self._position)
        self._feed = GroupFeed(*parts, self._group) if self._group else Feed(*parts)
        await super().start()

    async def _consume(self, *_: Any, start_signal: anyio.Event) -> None:
        start_signal.set()
        pause, has_looked = FIRST_PAUSE, False
        while self.running:
            try:
                if not has_looked and await self._feed.is_empty():
                    cause = "no notices yet: if there should be, check the names of the house and the member"
                    self._log(logging.WARNING, cause, self.get_log_context(None))
                has_looked = True
                await self._handle_page()
                pause = FIRST_PAUSE
            except (StopConsume, SystemExit) as signal:
                await self._end(exits=isinstance(signal, SystemExit))
            except (Rewound, AuthenticationError, NoPermissionError) as failure:
                self._log(logging.CRITICAL, f"stopped: {failure}", self.get_log_context(None))
                self.failure = failure
                await self._end(exits=True)
            except Exception as error:
                cause = " ".join([repr(error), *getattr(error, "__notes__", ())])
                self._log(logging.ERROR, f"{cause}: trying again in {pause:g} s", self.get_log_context(None))
                await asyncio.sleep(pause)
                # An outage says nothing about the handlers, and should not be outlasted by much.
                pause = min(2 * pause, 1.0 if isinstance(error, RedisError) else LONGEST_PAUSE)

    async def _handle_page(self) -> None:
        page, until = await self._feed.next(), monotonic() + PAGE_SECONDS
        passed: list[Delivery] = []
        for delivery in page:
            if not self.running or monotonic() > until:
                break
            passed.append(delivery)
            # A graceful stop waits for the lock, and so repeats no notice.
            with self.lock:
                if await self._handle(delivery):
                    await self._feed.done(passed)
                    passed = []
        if passed:
            await self._feed.done(passed)

    async def _handle(self, delivery: Delivery) -> bool:
        """False if no handler wants it."""
        try:
            if not any(issubclass(_contract_of(delivery), wanted) for wanted in self._wanted):
                return False
            entry = {"message_ids": [delivery.position.encode()], "data": {b"json": delivery.body}}
            await self.process_message({"type": "stream", "channel": self.stream_sub.name, **entry})
        except Exception as error:
            error.add_note(f"at notice {delivery.position}")
            raise
        return True

    async def _end(self, exits: bool) -> None:
        if exits and (app := self._outer_config.context.get("app")):
            app.after_shutdown(self._raise_failure)
            app.exit()
        await self.stop()

    async def _raise_failure(self) -> None:
        """So that the process does not end with the status of success."""
        if self.failure:
            raise self.failure


def _contract_of(delivery: Delivery) -> type[Notice]:
    try:
        return catalogue.notices().get(json.loads(delivery.body)["type"], Notice)
    except (ValueError, LookupError, TypeError):
        raise ValueError("the entry is not a notice's CloudEvent: in a test, publish cloud_event(notice)") from None


def _typed(delivery: Delivery, or_plain: bool) -> Notice:
    """A later release may allow a value that this one does not. A handler of all notices can do without the type."""
    try:
        return delivery.notice
    except ValidationError:
        if not or_plain:
            raise
        return Notice.model_validate(json.loads(delivery.body)["data"], extra="ignore")


async def _parse(raw: Any) -> RedisStreamMessage:
    """It has no group of its own, so a handler's `ack` cannot run ahead of the other handlers."""
    turn, body = raw["turn"], body_of(raw["data"])
    names = {"message_id": turn.notice.number, "correlation_id": turn.notice.number}
    message = RedisStreamMessage(
        raw, body, content_type="application/json", consumer=FAKE_CONSUMER, group=None, **names
    )
    turn.messages.append(message)
    return message


async def _decode(message: StreamMessage[Any]) -> Any:
    return cast(_Turn, message.raw_message["turn"]).notice
