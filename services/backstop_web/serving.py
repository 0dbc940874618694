"""Where to listen, and running the server there."""

import gc
import socket
import sys
from secrets import token_urlsafe
from typing import NamedTuple

import uvicorn

from backstop.failures import Unusable
from backstop_web.access.sessions import Rights, Viewer
from backstop_web.access.settings import WebSettings, is_loopback
from backstop_web.app import Secret, Web
from backstop_web.house import House
from backstop_web.site import home

STOP_SECONDS = 2


class Door(NamedTuple):
    """`url` is the site's, as browsers reach it."""

    listener: socket.socket
    url: str
    secret: Secret | None

    @property
    def link(self) -> str:
        if self.secret is None:
            return f"{self.url}/"
        return f"{self.url}{home(self.secret.viewer.rights)}?token={self.secret.token}"


def open_door(settings: WebSettings, host: str, port: int, member: str | None = None) -> Door:
    """A secret link is for operations, or else for one `member`."""
    if settings.oidc_issuer and member is not None:
        raise Unusable("--member is for the secret link: with OpenID Connect, each person's claim says what they see")
    if not is_loopback(host) and not settings.oidc_issuer:
        raise Unusable(
            f"{host or 'every address'} is beyond loopback, which needs sign-in by OpenID Connect: set "
            "BACKSTOP_OIDC_ISSUER, BACKSTOP_OIDC_CLIENT_ID, BACKSTOP_OIDC_CLIENT_SECRET and BACKSTOP_WEB_URL"
        )
    if not is_loopback(host) and not settings.web_url:
        raise Unusable("beyond loopback, set BACKSTOP_WEB_URL to the address at which browsers reach these pages")
    is_version_6 = ":" in host
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if is_version_6 else socket.AF_INET)
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0]
        raise Unusable(f"cannot listen on {host} port {port}: {cause}. --port 0 takes any free port") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    url = settings.web_url or f"http://{f'[{host}]' if is_version_6 else host}:{listener.getsockname()[1]}"
    viewer = Viewer("link", member or "Operations", Rights(members=(member,)) if member else Rights(operations=True))
    return Door(listener, url, None if settings.oidc_issuer else Secret(token_urlsafe(32), viewer))


def server_of(web: Web) -> uvicorn.Server:
    """It logs no requests, since an address may hold the secret."""
    config = uvicorn.Config(
        web.app,
        ws="none",
        lifespan="on",
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        timeout_graceful_shutdown=STOP_SECONDS,
    )
    return uvicorn.Server(config)


def serve(house: House, settings: WebSettings, door: Door) -> None:
    """Until a signal stops it."""
    # While a page is being drawn, the loop waits this long for each of its turns.
    sys.setswitchinterval(0.001)
    gc.freeze()
    server_of(Web(house, settings, door.url, door.secret)).run([door.listener])
