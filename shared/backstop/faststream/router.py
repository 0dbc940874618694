"""A router whose handlers say by their annotations which notices they want.

Every handler that wants a notice gets it, in the order of their definition, and all of them get it again after a
failure, at most 5 seconds apart. A handler of `Notice` gets a later release's type, or a value that this release does
not allow, as a plain `Notice`. For a typed handler such a value fails until the application is upgraded.
"""

import json
from collections.abc import Callable, Sequence
from inspect import signature
from pathlib import Path
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from faststream import AckPolicy
from faststream.exceptions import SetupError
from faststream.redis import RedisRouter, StreamSub
from faststream.redis.broker.registrator import RedisRegistrator
from faststream.redis.subscriber.factory import create_subscriber

from backstop import streams
from backstop.contracts.base import Notice
from backstop.faststream.feeds import Group
from backstop.faststream.subscriber import NoticeSubscriber


class NoticeRouter(RedisRouter):
    """A house's notices, or one member's: from the first, in order, and each at least once."""

    def __init__(
        self,
        house: str,
        member: str | None = None,
        *,
        group: str | None = None,
        position: str | Path | None = None,
        consumer: str | None = None,
        claim_after: float = 30.0,
        **options: Any,
    ) -> None:
        """It resumes from a consumer `group`, or else from the file `position`. With neither, it starts afresh.

        Copies that share a group each need a `consumer` name. One takes over the notices of another that has been
        silent for `claim_after` seconds. The other options are `RedisRouter`'s.
        """
        if consumer and not group:
            raise SetupError("a consumer needs a group")
        super().__init__(**options)
        self.stream = streams.key(house, streams.notices(member))
        self._group = Group(group, consumer or group, claim_after) if group else None
        self._position = None if position is None else Path(position)
        self._notices: NoticeSubscriber | None = None

    @property
    def failure(self) -> Exception | None:
        """Why it has stopped itself, if it has."""
        return self._notices.failure if self._notices else None

    def handler(self, function: Callable[..., Any] | None = None, *, dependencies: Sequence[Any] = ()) -> Any:
        """Decorates a function whose first parameter is a type of notice, a union of them, or `Notice` for all."""
        if function is None:
            return lambda function: self.handler(function, dependencies=dependencies)
        wanted = _wanted_by(function)
        self._notices = self._notices or self._subscribe()
        return self._notices.add_handler(function, wanted, dependencies=dependencies)

    def _subscribe(self) -> NoticeSubscriber:
        """FastStream has no way to name a subscriber's class, so this one is made from the parts of its own."""
        stream, config = StreamSub(self.stream, no_ack=True), self.config  # Its feed does the acknowledging.
        options: dict[str, Any] = {"channel": None, "list": None, "message_format": None, "config": config}
        own: Any = create_subscriber(stream=stream, ack_policy=AckPolicy.MANUAL, no_reply=True, **options)
        ours = NoticeSubscriber(own.config, own.specification, own.calls, group=self._group, position=self._position)
        super(RedisRegistrator, self).subscriber(ours)
        return ours


def _wanted_by(handler: Any) -> tuple[type[Notice], ...]:
    function = getattr(handler, "_original_call", handler)  # As a publisher's decorator leaves it.
    hint = get_type_hints(function).get(next(iter(signature(function).parameters), ""))
    wanted = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    for kind in wanted:
        # A subclass of one's own would never be delivered.
        if not (isinstance(kind, type) and issubclass(kind, Notice) and kind in (Notice, *Notice.registry.values())):
            raise SetupError(
                f"the first parameter of {function.__name__} must be annotated with a class of "
                "backstop.contracts.notices, a union of them, or Notice"
            )
    return wanted


def cloud_event(notice: Notice) -> dict[str, Any]:
    """A notice as the house would send it, for a test to publish."""
    envelope = {"specversion": "1.0", "id": notice.number, "source": "backstop/notifications", "type": notice.type}
    return envelope | {"data": json.loads(notice.model_dump_json())}
