"""The routes, and the door that they all share."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from secrets import compare_digest
from typing import NamedTuple
from urllib.parse import quote, urlencode

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from backstop_web.access.guard import Guarded
from backstop_web.access.openid import SIGN_IN, SIGNED_IN, OpenId
from backstop_web.access.sessions import Session, Sessions, Viewer
from backstop_web.access.settings import WebSettings
from backstop_web.answering import Answering
from backstop_web.drawing import refusal_page, whole_page
from backstop_web.house import House
from backstop_web.page import Link, Refused, member_in
from backstop_web.pages.asking import Ask
from backstop_web.site import PLACES, For, Place, home, no_such_page
from backstop_web.what_ifs import WhatIfs

_NOT_OF_THE_PAGE = ("token", "live", "download")


class Secret(NamedTuple):
    """Whoever has the link with this `token` is this `viewer`."""

    token: str
    viewer: Viewer


class Web:
    """People come in by the `secret` link, or by OpenID Connect if there is none."""

    def __init__(self, house: House, settings: WebSettings, url: str, secret: Secret | None) -> None:
        self._house, self._url, self._secret = house, url, secret
        self.sessions = Sessions(url, settings.web_session_minutes)
        self._answering, self._what_ifs = Answering(house), WhatIfs(house)
        self.routes = [
            *(Route(place.path, partial(self._visit, place)) for place in PLACES),
            *(() if secret else OpenId(settings, url, self.sessions).routes()),
            Route("/sign-out", self._sign_out, methods=["POST"]),
            Route("/health", self._health),
            Mount("/static", StaticFiles(packages=[("backstop_web", "static")])),
        ]
        handlers = dict.fromkeys((Refused, HTTPException, Exception), self._refuse)
        app = Starlette(routes=self.routes, exception_handlers=handlers, lifespan=self._lifespan)
        app.router.redirect_slashes = False
        self.app = Guarded(app, url)

    @asynccontextmanager
    async def _lifespan(self, app: Starlette) -> AsyncIterator[None]:
        following = asyncio.create_task(self._house.follow())
        try:
            yield
        finally:
            following.cancel()
            self._what_ifs.close()

    async def _visit(self, place: Place, request: Request) -> Response:
        if self._secret and (token := request.query_params.get("token")) is not None:
            if not compare_digest(token.encode(), self._secret.token.encode()):
                raise self._stranger()
            session = self.sessions.of(request) or self.sessions.begin(self._secret.viewer)
            # A browser is sent on, which takes the secret out of its address bar. A program may keep no cookies.
            if request.headers.get("sec-fetch-mode") == "navigate":
                return self.sessions.hand_over(session, RedirectResponse(_address(request), 303))
            return self.sessions.hand_over(session, await self._answer(place, request, session))
        if (known := self.sessions.of(request)) is None:
            raise self._stranger()
        return await self._answer(place, request, known)

    async def _answer(self, place: Place, request: Request, session: Session) -> Response:
        rights, given = session.viewer.rights, request.query_params
        if place.path == "/" and not rights.operations:
            return RedirectResponse(home(rights), 303)
        subject = request.path_params.get("subject", "")
        subject = member_in(subject) if place.audience is For.THE_MEMBER else subject
        place.admit(rights, subject)
        query = {name: value for name, value in given.items() if value and name not in _NOT_OF_THE_PAGE}
        ask = Ask(self._house, self._what_ifs, rights, subject, query)
        if "download" in given:
            return await self._answering.download(place, ask, given["download"])
        if "live" in given:
            seen = request.headers.get("last-event-id", given["live"])
            return await self._answering.live(place, ask, seen, partial(self.sessions.lasts, session))
        drawn = await self._answering.page(place, ask)
        return HTMLResponse(whole_page(drawn, session.viewer, request.scope["path"], self._house.positions is None))

    async def _sign_out(self, request: Request) -> Response:
        return self.sessions.end(request, RedirectResponse("/", 303))

    async def _health(self, request: Request) -> Response:
        return PlainTextResponse("out of date", 503) if self._house.trouble else PlainTextResponse("ok")

    def _stranger(self) -> Refused:
        if self._secret:
            return Refused(401, "This needs its link", "Open the whole link that `backstop web` printed as it started.")
        return Refused(401, "Sign in", "These pages are for the clearing house's operations and its members.")

    async def _refuse(self, request: Request, error: Exception) -> Response:
        if isinstance(error, Refused):
            refused = error
        elif not isinstance(error, HTTPException):
            refused = Refused(500, "This page could not be made", "The server's log says why. The house is unchanged.")
        elif error.status_code == 405:
            refused = Refused(405, "These pages only read", "Commands are sent from the console.")
        else:
            refused = no_such_page()
        way_on = None
        if session := self.sessions.of(request):
            way_on = Link("Go to the first page", home(session.viewer.rights))
        elif not self._secret:
            wanted = "/" if request.scope["path"] in (SIGN_IN, SIGNED_IN) else _address(request)
            way_on = Link("Sign in", f"{self._url}{SIGN_IN}?{urlencode({'next': wanted})}")
        return HTMLResponse(refusal_page(refused, way_on), refused.status)


def _address(request: Request) -> str:
    """What was asked for, without the secret."""
    query = urlencode([(name, value) for name, value in request.query_params.multi_items() if name != "token"])
    return quote(request.scope["path"]) + (f"?{query}" if query else "")
