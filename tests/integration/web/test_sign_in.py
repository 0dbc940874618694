"""OpenID Connect, against a provider on loopback that can be told to get things wrong."""

import json
import threading
from base64 import urlsafe_b64encode
from contextlib import contextmanager
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, HTTPServer
from time import time
from urllib.parse import parse_qsl, urlsplit

import pytest
from joserfc import jwt
from joserfc.jwk import ECKey

from backstop_web.house import House
from tests.support.web import serving

KEY, OTHER_KEY = (ECKey.generate_key("P-256", {"kid": "1"}) for _ in range(2))
SITE = "https://backstop.invalid"


def encoded(data):
    return urlsafe_b64encode(data).decode().rstrip("=")


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        url = self.server.url
        endpoints = {"authorization_endpoint": f"{url}/in", "token_endpoint": f"{url}/token", "jwks_uri": f"{url}/keys"}
        about = {"issuer": url, "id_token_signing_alg_values_supported": ["ES256", "none"], **endpoints}
        self._answer({"keys": [KEY.as_dict(private=False)]} if self.path == "/keys" else about)

    def do_POST(self):
        self.server.asked = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self._answer({"access_token": "unused", "token_type": "Bearer"} | self.server.token)

    def _answer(self, content):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())

    def log_message(self, *line):
        pass


@pytest.fixture(scope="module")
def provider():
    with HTTPServer(("127.0.0.1", 0), Provider) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        yield server
        server.shutdown()


def served(played, issuer):
    """As if behind a proxy that ends TLS."""
    return serving(House(played), oidc_issuer=issuer, oidc_client_id="backstop", oidc_client_secret="s", web_url=SITE)


@pytest.fixture(scope="module")
def site(played, provider):
    with served(played, provider.url) as site:
        yield site


def signed(claims, key=KEY):
    return {"id_token": jwt.encode({"alg": "ES256", "kid": "1"}, claims, key)}


def unsigned(claims):
    return {"id_token": ".".join(encoded(json.dumps(part).encode()) for part in ({"alg": "none"}, claims)) + "."}


@contextmanager
def signing_in(site, provider, token=signed, state=None, then="/", keeps_cookie=True, **claims):
    """Gives the client, and the site's answer to its return from the provider."""
    with site.stranger() as client:
        away = client.get("/sign-in", params={"next": then})
        client.sent = sent = dict(parse_qsl(urlsplit(away.headers["location"]).query))
        right = {"iss": provider.url, "aud": "backstop", "sub": "p", "nonce": sent["nonce"], "iat": int(time()) - 600}
        right |= {"exp": int(time()) + 300, "groups": ["backstop-operations"]}
        provider.token = token({name: value for name, value in (right | claims).items() if value is not None})
        cookie = {"Cookie": away.headers["set-cookie"].partition(";")[0]} if keeps_cookie else {}
        back = client.get("/signed-in", params={"code": "c", "state": state or sent["state"]}, headers=cookie)
        back.cookie = next((c for c in back.headers.get_list("set-cookie") if c.startswith("__Host-backstop=")), "")
        client.headers["Cookie"] = back.cookie.partition(";")[0]
        yield client, back


def test_a_sign_in_uses_pkce_and_ends_in_a_secure_cookie_at_the_page_asked_for(site, provider):
    with signing_in(site, provider, then="/owed?accounts.sort=Paid") as (client, back):
        assert back.headers["location"] == "/owed?accounts.sort=Paid"
        assert set(back.cookie.split("; ")[1:]) == {"HttpOnly", "Path=/", "SameSite=lax", "Secure"}
        page = client.get("/owed", headers={"Host": "backstop.invalid"})
        assert page.status_code == 200 and "max-age" in page.headers["strict-transport-security"]

    assert client.sent["redirect_uri"] == provider.asked["redirect_uri"] == f"{SITE}/signed-in"
    assert client.sent["code_challenge"] == encoded(sha256(provider.asked["code_verifier"].encode()).digest())


@pytest.mark.parametrize(
    "wrong",
    [
        {"state": "another"},
        {"keeps_cookie": False},
        {"nonce": "another"},
        {"nonce": None},
        {"iss": "https://another.invalid"},
        {"aud": "another"},
        {"aud": "another", "azp": "backstop"},
        {"exp": int(time()) - 120},
        {"exp": None},
        {"sub": None},
        {"token": lambda claims: signed(claims, OTHER_KEY)},
        {"token": unsigned},
        {"token": lambda claims: {"userinfo": claims}},
        {"token": lambda claims: {"id_token": "rubbish"}},
        {"token": lambda claims: {"error": "invalid_grant"}},
    ],
)
def test_a_sign_in_that_cannot_be_checked_gives_no_session(site, provider, wrong):
    with signing_in(site, provider, **wrong) as (client, back):
        assert back.status_code == 401 and "Sign-in failed" in back.text and not back.cookie
        assert client.get("/").status_code == 401


@pytest.mark.parametrize(
    ("groups", "statuses"),
    [
        ("backstop-operations", [200, 200, 200]),
        (["staff", "backstop-member:BEECH"], [404, 200, 404]),
        ("backstop-member:CEDAR", [404, 404, 200]),
        (["backstop-member:backstop-operations"], [404, 404, 404]),
        (["staff", "BEECH", "backstop-member:", "not-backstop-operations", 7], [401, 401, 401]),
        ({"backstop-operations": True}, [401, 401, 401]),
        (None, [401, 401, 401]),
    ],
)
def test_the_claim_decides_what_is_seen(site, provider, groups, statuses):
    with signing_in(site, provider, groups=groups, aud=["backstop"]) as (client, back):
        assert back.status_code == (403 if 401 in statuses else 303)
        assert [client.get(path).status_code for path in ("/owed", "/members/BEECH", "/members/CEDAR")] == statuses


@pytest.mark.parametrize("then", ["//another.invalid", "https://another.invalid", "/\\another.invalid", "/\t/x"])
def test_a_sign_in_leads_to_no_other_site(site, provider, then):
    with signing_in(site, provider, then=then) as (_, back):
        assert back.headers["location"] == "/"


def test_there_is_no_secret_link_beside_it(site):
    with site.stranger() as client:
        assert site.door.link == f"{SITE}/" and client.get("/?token=").status_code == 401


def test_a_provider_that_is_not_the_issuer_named_is_not_used(played, provider):
    with served(played, f"{provider.url}/tenant") as site, site.stranger() as client:
        assert client.get("/sign-in").status_code == 502
