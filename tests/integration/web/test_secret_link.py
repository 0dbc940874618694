"""`backstop web` itself, and what every response carries."""

import signal
import socket
from urllib.parse import urlsplit

import httpx2
import pytest

from backstop_admin.access.users import User
from tests.support.live import environment
from tests.support.web import backstop_web, headlines, read
from tests.support.written import Written, console_on, example

OPENID = {"OIDC_ISSUER": "https://127.0.0.1:1", "OIDC_CLIENT_ID": "id", "OIDC_CLIENT_SECRET": "hush"}


def test_the_command_serves_a_member_by_a_user_that_cannot_write_and_never_logs_the_secret(server, tmp_path):
    Written().send(example("two-rounds")).load(server.redis)
    user = User(role="web", house="test")
    server.redis.execute_command("ACL SETUSER", user.name, *user.rules)
    env = environment(redis_url=user.url(server.url), house="test", log_level="debug")

    with (tmp_path / "log").open("w") as log, backstop_web("--member", "BANK-1", env=env, stderr=log) as web:
        link = urlsplit(web.url)
        with httpx2.Client(base_url=f"http://{link.netloc}", trust_env=False, timeout=60) as client:
            # Round 2 shares 295 million by deposits of 500 and 300.
            assert headlines(read(client.get(web.url)))["Unpaid"] == "$184,375,000.00"
            assert client.get("/owed").status_code == 404
        web.send_signal(signal.SIGTERM)
        assert web.wait() == 0

    assert (
        link.hostname == "127.0.0.1" and len(link.query) > 40 and link.query[6:] not in (tmp_path / "log").read_text()
    )


def test_without_the_secret_nothing_is_shown(site):
    with site.stranger() as client:
        for address in "/", "/?token=", "/?token=wrong", "/?token=%C3%A9", f"/?token={site.door.secret.token[:-1]}":
            answer = client.get(address)
            assert answer.status_code == 401 and "set-cookie" not in answer.headers and "$" not in answer.text


def test_a_browser_trades_the_secret_for_a_safe_cookie_and_signing_out_ends_it(site):
    token = site.door.secret.token
    with site.stranger() as client:
        answer = client.get(f"/owed?token={token}&accounts.sort=Paid", headers={"Sec-Fetch-Mode": "navigate"})
        cookie, *attributes = answer.headers["set-cookie"].split("; ")

        assert answer.headers["location"] == "/owed?accounts.sort=Paid" and token not in cookie
        assert set(attributes) == {"HttpOnly", "Path=/", "SameSite=lax"}
        assert client.get("/owed").status_code == 200 and token not in client.get(f"/owed?token={token}").text
        client.post("/sign-out")
        assert client.get("/owed", headers={"Cookie": cookie}).status_code == 401


@pytest.mark.parametrize("address", ["/", "/nowhere", "/static/backstop.js", "/owed?download=accounts"])
def test_every_response_has_a_strict_policy_and_is_never_stored(operations, address):
    headers = operations.get(address).headers

    assert headers["content-security-policy"].startswith("default-src 'none'; script-src 'self'; style-src 'self';")
    assert "unsafe" not in headers["content-security-policy"] and "frame-ancestors 'none'" in str(headers)
    assert (headers["referrer-policy"], headers["cache-control"]) == ("no-referrer", "no-store")


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:9", 200), ("[::1]:9", 200), ("site.invalid", 400), ("127.0.0.1.site.invalid", 400), ("[", 400)],
)
def test_only_this_machines_own_names_are_answered(operations, host, status):
    assert operations.get("/", headers={"Host": host}).status_code == status


def test_nothing_but_signing_out_takes_a_post(site, operations):
    assert {operations.request(method, "/owed").status_code for method in ("POST", "PUT", "DELETE")} == {405}
    assert [route.path for route in site.web.routes if "POST" in getattr(route, "methods", ())] == ["/sign-out"]


@pytest.fixture
def refusal(monkeypatch, capsys):
    def run(*flags, **settings):
        monkeypatch.setattr("backstop_console.verbs.web.configure_logs", lambda level: None)
        monkeypatch.setattr(signal, "signal", lambda *handler: None)
        for name, value in settings.items():
            monkeypatch.setenv(f"BACKSTOP_{name}", value)
        ran = console_on("", monkeypatch, capsys)("web", "--scenario", "two-rounds", "--port", 0, *flags)
        assert ran.status == 2 and not ran.out and "hush" not in ran.err
        return ran.err

    return run


@pytest.mark.parametrize(
    ("flags", "settings", "says"),
    [
        (["--host", "0.0.0.0"], {}, "beyond loopback, which needs sign-in by OpenID Connect"),
        (["--host", ""], {}, "beyond loopback"),
        (["--host", "::"], OPENID, "set BACKSTOP_WEB_URL"),
        (["--member", "BANK-2"], {}, "BANK-2 is not a member"),
        (["--member", "BANK-1"], OPENID, "--member is for the secret link"),
        ([], {"OIDC_CLIENT_SECRET": "hush"}, "also needs BACKSTOP_OIDC_ISSUER and BACKSTOP_OIDC_CLIENT_ID"),
        ([], {"WEB_URL": "https://site.invalid"}, "also needs BACKSTOP_OIDC_ISSUER"),
        ([], OPENID | {"WEB_URL": "http://site.invalid"}, "BACKSTOP_WEB_URL: must begin with https://"),
        ([], OPENID | {"WEB_URL": "https://site.invalid/path"}, "must have no path"),
        ([], OPENID | {"OIDC_ISSUER": "http://site.invalid"}, "BACKSTOP_OIDC_ISSUER: must begin with https://"),
        ([], OPENID | {"OIDC_SCOPES": "email"}, "must include openid"),
        ([], OPENID | {"OIDC_MEMBER_PREFIX": "backstop-"}, "so it names a member"),
        ([], {"WEB_SESSION_MINUTES": "0"}, "BACKSTOP_WEB_SESSION_MINUTES"),
    ],
)
def test_it_refuses_to_start(refusal, flags, settings, says):
    assert says in refusal(*flags, **settings)


def test_a_port_in_use_is_named(refusal):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}: Address already in use" in refusal("--port", port)
