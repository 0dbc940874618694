"""Frames of a running house. Its tables are made again only when a service has new events."""

from collections.abc import Iterator
from dataclasses import replace

from redis import RedisError

from backstop.runtime.connection import is_away
from backstop_views.sources.live import LiveSource
from backstop_views.tables.services import service_positions
from backstop_views.watching.frame import Frame, frame_of

# The client would go on trying in silence for much longer, and stale figures must be marked at once.
PATIENCE_SECONDS = 0.5


def frames(source: LiveSource) -> Iterator[Frame]:
    """One for each look. A house that cannot be reached at the first is an error, and later is waited for."""
    source.client.timeout = PATIENCE_SECONDS
    frame = replace(frame_of(source), positions=service_positions(source.client))
    while True:
        yield frame
        try:
            if source.refresh() or frame.trouble:
                frame = frame_of(source)
            frame = replace(frame, positions=service_positions(source.client))
        except RedisError as error:
            if not is_away(error):
                raise
            # The server that comes back may be a replica, which lacks the last events that were read.
            source.forget()
            frame = replace(frame, trouble="Redis cannot be reached, so these figures may be out of date.")
