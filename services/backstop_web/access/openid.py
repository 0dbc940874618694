"""Signing in by OpenID Connect: the authorization code flow, with PKCE."""

import re
from collections.abc import Mapping
from secrets import token_urlsafe
from typing import Any

import structlog
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.starlette_client import OAuth
from httpx2 import HTTPError
from joserfc.errors import JoseError
from starlette.middleware import Middleware
from starlette.middleware.sessions import SessionMiddleware
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from backstop_web.access.sessions import Rights, Sessions, Viewer
from backstop_web.access.settings import WebSettings
from backstop_web.page import Refused

SIGN_IN, SIGNED_IN = "/sign-in", "/signed-in"
SECONDS_TO_SIGN_IN, CLOCKS_MAY_DIFFER_BY = 600, 60

_PUBLIC_KEY_ALGORITHM = re.compile(r"[REP]S\d+|Ed\w+")
_OWN_PATH = re.compile(r"/(?![/\\])[!-~]{0,1000}")
_FAILURES = (AuthlibBaseError, JoseError, HTTPError, ValueError, KeyError, RuntimeError)


def rights_of(claims: Mapping[str, Any], settings: WebSettings) -> Rights:
    """The claim is a string, or a list of them."""
    claim, prefix = claims.get(settings.oidc_claim), settings.oidc_member_prefix
    values = {value for value in (claim if isinstance(claim, list) else [claim]) if isinstance(value, str)}
    if settings.oidc_operations in values:
        return Rights(operations=True)
    members = {value.removeprefix(prefix) for value in values if value.startswith(prefix)}
    return Rights(members=tuple(sorted(members - {""})))


class OpenId:
    def __init__(self, settings: WebSettings, url: str, sessions: Sessions) -> None:
        assert settings.oidc_issuer and settings.oidc_client_secret
        self._settings, self._url, self._sessions = settings, url, sessions
        self._provider = OAuth().register(
            "provider",
            client_id=settings.oidc_client_id,
            client_secret=settings.oidc_client_secret.get_secret_value(),
            server_metadata_url=f"{settings.oidc_issuer.rstrip('/')}/.well-known/openid-configuration",
            client_kwargs={"scope": settings.oidc_scopes, "code_challenge_method": "S256", "timeout": 10},
        )

    def routes(self) -> list[Route]:
        """Until it comes back, the browser keeps the state and the nonce in a signed cookie."""
        cookie, secure = f"{self._sessions.cookie}-sign-in", self._sessions.secure
        kept = [Middleware(SessionMiddleware, token_urlsafe(32), cookie, SECONDS_TO_SIGN_IN, https_only=secure)]
        return [Route(SIGN_IN, self._leave, middleware=kept), Route(SIGNED_IN, self._come_back, middleware=kept)]

    async def _leave(self, request: Request) -> Response:
        wanted = request.query_params.get("next", "")
        request.session["next"] = wanted if _OWN_PATH.fullmatch(wanted) else "/"
        try:
            await self._discover()
            response: Response = await self._provider.authorize_redirect(request, self._url + SIGNED_IN)
        except _FAILURES as error:
            structlog.get_logger().warning("the identity provider cannot be used", error=repr(error))
            raise Refused(502, "Sign-in is not available", "The identity provider cannot be used just now.") from None
        return response

    async def _come_back(self, request: Request) -> Response:
        try:
            claims = await self._claims(request)
        except _FAILURES as error:
            structlog.get_logger().warning("a sign-in failed", error=repr(error))
            raise Refused(401, "Sign-in failed", "It was cancelled, took too long, or could not be checked.") from None
        rights, subject = rights_of(claims, self._settings), str(claims["sub"])
        if rights == Rights():
            structlog.get_logger().warning("no access", subject=subject, claim=self._settings.oidc_claim)
            refusal = "Your account is neither in operations nor a member's. Ask whoever manages your sign-in."
            raise Refused(403, "No access", refusal)
        structlog.get_logger().info("signed in", subject=subject, **rights._asdict())
        viewer = Viewer(subject, str(claims.get("name") or claims.get("email") or subject), rights)
        response = RedirectResponse(request.session.pop("next", "/"), 303)
        return self._sessions.hand_over(self._sessions.begin(viewer), response)

    async def _discover(self) -> None:
        metadata = await self._provider.load_server_metadata()
        if (issuer := metadata.get("issuer")) != self._settings.oidc_issuer:
            metadata.clear()
            raise ValueError(f"it calls itself {issuer}, which is not BACKSTOP_OIDC_ISSUER")
        # Authlib takes whatever the provider lists, and some list `none`.
        offered = "id_token_signing_alg_values_supported"
        metadata[offered] = list(filter(_PUBLIC_KEY_ALGORITHM.fullmatch, metadata.get(offered) or ()))

    async def _claims(self, request: Request) -> Mapping[str, Any]:
        """Authlib checks the state, and the ID token's signature, nonce and times."""
        await self._discover()
        expected = {"iss": self._settings.oidc_issuer, "aud": self._settings.oidc_client_id}
        options = {name: {"essential": True, "value": value} for name, value in expected.items()}
        token = await self._provider.authorize_access_token(
            request, claims_options=options, leeway=CLOCKS_MAY_DIFFER_BY
        )
        if "id_token" not in token:
            raise ValueError("the provider sent no ID token")
        return dict(token["userinfo"])
