"""These tests need a Docker engine. They are skipped unless asked for, and then they fail without one.

They use projects, ports and secrets of their own, so a house on the same machine is not touched.
"""

from uuid import uuid4

import pytest

from tests.support.live import ROOT


def pytest_addoption(parser):
    parser.addoption("--containers", action="store_true", help="Run the tests that need a Docker engine.")


@pytest.fixture(scope="session", autouse=True)
def engine(request):
    if not request.config.getoption("containers", False):
        pytest.skip("the container tests were NOT run: `make test-containers` runs them, and needs a Docker engine")
    import docker

    try:
        client = docker.from_env()
        client.ping()
    except Exception as error:
        pytest.exit(f"the container tests need a Docker engine, and none answered: {error}", returncode=1)
    return client


@pytest.fixture(scope="session")
def image(engine):
    """Only the tag is removed afterwards, so the next run finds the layers that have not changed."""
    tag = f"backstop-test:{uuid4().hex[:12]}"
    engine.images.build(path=str(ROOT), dockerfile="deploy/Dockerfile", tag=tag, rm=True, forcerm=True)
    yield tag
    engine.images.remove(tag, force=True, noprune=True)
