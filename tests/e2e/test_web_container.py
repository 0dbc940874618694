"""The `web` container of docker-compose.yml. Signing in is tested in tests/browser."""

import httpx2
import pytest

from tests.e2e.test_compose import Stack
from tests.support.live import ROOT, free_port, until

WRITE = (
    "import os, redis; "
    "redis.Redis.from_url(os.environ['BACKSTOP_REDIS_URL']).xadd('backstop:{ficc}:commands', {'json': '{}'})"
)


@pytest.fixture(scope="module")
def stack(engine, image, tmp_path_factory):
    stack, port = Stack(engine, image, tmp_path_factory.mktemp("web")), free_port()
    stack.url = f"http://127.0.0.1:{port}"
    settings = {"WEB_PORT": str(port), "WEB_URL": stack.url, "OIDC_ISSUER": "http://127.0.0.1:1"}
    settings |= {"OIDC_CLIENT_ID": "backstop", "OIDC_CLIENT_SECRET": "unused"}
    stack.env |= {f"BACKSTOP_{name}": value for name, value in settings.items()}
    try:
        stack.make("up")
        yield stack
    finally:
        stack.run(ROOT / "deploy" / "compose", "--profile", "web", "down", "--volumes", check=False)


def test_it_follows_the_house_asks_for_a_sign_in_cannot_write_and_stops_with_the_rest(stack):
    web = stack.containers()["web"]
    until(lambda: web.reload() or web.health == "healthy")

    page = httpx2.get(stack.url, trust_env=False, timeout=60)

    assert page.status_code == 401 and f"{stack.url}/sign-in" in page.text
    assert {binding["HostIp"] for binding in web.ports["8470/tcp"]} == {"127.0.0.1"}
    assert b"NoPermissionError" in web.exec_run(["python", "-c", WRITE]).output
    stack.make("down")
    assert not stack.containers()
