import shutil
import subprocess
from base64 import b64encode

import pytest
from cryptography.hazmat.primitives import serialization as forms
from cryptography.hazmat.primitives.asymmetric import ec

from backstop.keys import BadKey, load_key, new_key, read_public_key
from backstop.signatures import public_key
from tests.support.operators import ALICE, REALM

needs_openssh = pytest.mark.skipif(not shutil.which("ssh-keygen"), reason="OpenSSH is not installed")


def ssh_keygen(*arguments):
    return subprocess.run(["ssh-keygen", *arguments], capture_output=True, text=True, check=True).stdout


def test_a_signature_is_over_the_realm_a_line_feed_and_the_text(tmp_path):
    assert load_key(ALICE.save(tmp_path)).sign(REALM, b"{}").signature == ALICE.sign(b"{}").signature


def test_a_new_key_is_private_and_is_never_written_over(tmp_path):
    key = new_key(path := tmp_path / "a.key", "a")
    assert path.stat().st_mode & 0o777 == 0o600
    with pytest.raises(BadKey, match="already there"):
        new_key(path, "a")
    assert load_key(path).public == read_public_key(tmp_path / "a.key.pub") == key.public


@needs_openssh
def test_openssh_reads_our_keys_and_we_read_its(tmp_path):
    ours = new_key(tmp_path / "ours", "a", "pass phrase")
    assert public_key(ssh_keygen("-y", "-P", "pass phrase", "-f", tmp_path / "ours")) == ours.public
    ssh_keygen("-t", "ed25519", "-a", "1", "-N", "sésame", "-f", path := tmp_path / "id_ed25519")
    assert str(load_key(path, "sésame")) == ssh_keygen("-l", "-f", f"{path}.pub").split()[1]
    for passphrase, cause in (None, "needs its passphrase"), ("wrong", "not the passphrase"):
        with pytest.raises(BadKey, match=cause):
            load_key(path, passphrase)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_key_saved_again_on_windows_is_read(tmp_path, encoding):
    key = new_key(tmp_path / "a", "a")
    for path in tmp_path / "a", tmp_path / "a.pub":
        path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
        assert read_public_key(path) == key.public


def test_what_is_not_a_private_ed25519_key_is_named(tmp_path):
    new_key(tmp_path / "a", "a")
    other = ec.generate_private_key(ec.SECP256R1())
    (tmp_path / "ec").write_bytes(
        other.private_bytes(forms.Encoding.PEM, forms.PrivateFormat.OpenSSH, forms.NoEncryption())
    )
    (tmp_path / "cut").write_bytes((tmp_path / "a").read_bytes()[:200])
    (tmp_path / "empty").touch()
    causes = {
        "a.pub": "a public key",
        "ec": "not an Ed25519",
        "cut": "damaged",
        "empty": "not a private",
        "no": "No such",
    }
    for name, cause in causes.items():
        with pytest.raises(BadKey, match=cause):
            load_key(tmp_path / name)


def test_every_point_of_small_order_is_refused():
    """They are found here as the multiples of a point of order eight, by the curve's own addition."""
    p, order = 2**255 - 19, 2**252 + 27742317777372353535851937790883648493
    d = -121665 * pow(121666, -1, p) % p

    def add(a, b):
        k = d * a[0] * b[0] * a[1] * b[1]
        return (a[0] * b[1] + a[1] * b[0]) * pow(1 + k, -1, p) % p, (a[1] * b[1] + a[0] * b[0]) * pow(1 - k, -1, p) % p

    def times(n, point):
        return add(times(n // 2, add(point, point)), point if n % 2 else (0, 1)) if n else (0, 1)

    small = set()
    for y in range(2, 20):
        square = (y * y - 1) * pow(d * y * y + 1, -1, p) % p
        if (x := pow(square, (p + 3) // 8, p)) ** 2 % p == square:
            torsion = times(order, (x, y))
            small |= {times(n, torsion) for n in range(8)}
    assert len(small) == 8
    for x, y in small:
        with pytest.raises(ValueError, match="anyone could sign"):
            public_key(b64encode((y | (x & 1) << 255).to_bytes(32, "little")).decode())
