"""Viewers and their sessions. A cookie holds a random key and nothing else, and a restart signs everyone out."""

from secrets import token_urlsafe
from time import time
from typing import NamedTuple
from urllib.parse import urlsplit

from starlette.requests import Request
from starlette.responses import Response

# One person's oldest session gives way to their newest, so nobody can fill the memory or push another out.
MOST_SESSIONS_EACH = 200


class Rights(NamedTuple):
    operations: bool = False
    members: tuple[str, ...] = ()

    def may_see(self, member: str) -> bool:
        return self.operations or member in self.members


class Viewer(NamedTuple):
    subject: str
    name: str
    rights: Rights


class Session(NamedTuple):
    key: str
    viewer: Viewer
    expires: float


class Sessions:
    def __init__(self, url: str, minutes: float) -> None:
        self.secure, self._seconds = url.startswith("https:"), minutes * 60
        # Browsers share cookies between the ports of a host.
        self.cookie = "__Host-backstop" if self.secure else f"backstop-{urlsplit(url).port or 80}"
        self._open: dict[str, Session] = {}

    def begin(self, viewer: Viewer) -> Session:
        own = [key for key, session in self._open.items() if session.viewer.subject == viewer.subject]
        dropped, now = set(own[: 1 - MOST_SESSIONS_EACH]), time()
        self._open = {key: each for key, each in self._open.items() if each.expires > now and key not in dropped}
        session = Session(token_urlsafe(32), viewer, now + self._seconds)
        self._open[session.key] = session
        return session

    def of(self, request: Request) -> Session | None:
        session = self._open.get(request.cookies.get(self.cookie, ""))
        return session if session and self.lasts(session) else None

    def lasts(self, session: Session) -> bool:
        return session.key in self._open and time() < session.expires

    def hand_over(self, session: Session, response: Response) -> Response:
        response.set_cookie(self.cookie, session.key, secure=self.secure, httponly=True, samesite="lax")
        return response

    def end(self, request: Request, response: Response) -> Response:
        if self._open.pop(request.cookies.get(self.cookie, ""), None):
            response.delete_cookie(self.cookie, secure=self.secure, httponly=True, samesite="lax")
        return response
