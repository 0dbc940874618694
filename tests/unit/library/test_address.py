import pytest

from backstop.runtime.address import BadUrl, read_url
from backstop.runtime.connection import connect


def test_one_server_does_not_fail_over():
    address = read_url("rediss://ops:p%2Fw@redis.example/2")
    assert (address.nodes, address.tls, address.fails_over) == ([("redis.example", 6379)], True, False)
    assert address.options == {"username": "ops", "password": "p/w", "db": 2}
    assert address.name == "rediss://redis.example/2"


def test_sentinels_have_their_own_port_and_password():
    address = read_url("redis+sentinel://:inner@a,[::1]:5000/main/3?sentinel_password=outer")
    assert (address.nodes, address.primary, address.fails_over) == ([("a", 26379), ("::1", 5000)], "main", True)
    assert (address.options, address.sentinel_options) == ({"password": "inner", "db": 3}, {"password": "outer"})


def test_a_cluster_is_any_of_its_nodes():
    assert read_url("redis://a:1,b:2").nodes == read_url("redis+cluster://a:1,b:2").nodes == [("a", 1), ("b", 2)]


def test_a_socket_keeps_its_path():
    assert read_url("unix://ops:pw@/run/a%20b.sock").options["path"] == "/run/a b.sock"


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("localhost:6379", "must begin with"),
        ("http://:secret@localhost", "must begin with"),
        ("redis://", "HOST:PORT"),
        ("redis://:secret@localhost:99999", "HOST:PORT"),
        ("redis://ops:secret/more@localhost", "percent-encoded"),
        ("redis://:secret@localhost/zero", "database number"),
        ("redis://:secret@[::1", "not a URL"),
        ("redis+sentinel://:secret@localhost", "name the primary"),
        ("redis://:secret@localhost?socket_timeout=soon", "socket_timeout"),
        ("redis://:secret@localhost?colour=red", "colour"),
        ("rediss://:secret@localhost?ssl_cert_reqs=perhaps", "perhaps"),
    ],
)
def test_a_bad_url_is_refused_before_any_connection_and_never_quoted(url, cause):
    with pytest.raises(BadUrl, match=cause) as raised:
        connect(url)
    assert "secret" not in str(raised.value)
