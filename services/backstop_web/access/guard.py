"""The check on every request's host, and the headers on every response."""

from urllib.parse import urlsplit

from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import Message, Receive, Scope, Send

from backstop_web.access.settings import is_loopback

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class Guarded:
    """It goes round the whole application, so that even the page for a crash has the headers."""

    def __init__(self, app: Starlette, url: str) -> None:
        self.app, self._host = app, urlsplit(url).hostname
        self._headers = HEADERS | ({"Strict-Transport-Security": "max-age=31536000"} if url[:6] == "https:" else {})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self._headers)
            await send(message)

        if scope["type"] == "lifespan" or self._is_ours(Headers(scope=scope).get("host", "")):
            await self.app(scope, receive, with_headers)
        else:
            await PlainTextResponse("Backstop is not served under that name.", 400)(scope, receive, with_headers)

    def _is_ours(self, header: str) -> bool:
        """Any site can point a name of its own at this machine, and a browser would then let it read the pages."""
        try:
            host = urlsplit(f"//{header}").hostname or ""
        except ValueError:
            return False
        return "@" not in header and (host == self._host or is_loopback(host))
