"""Operators who sign as another program would: from the wire form alone, and not with the product's code."""

import json
from base64 import b64encode
from hashlib import sha256
from itertools import count

from cryptography.hazmat.primitives import serialization as forms
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from backstop.contracts.entry import Signed

REALM = "test-realm"
LOSS = {"event": "b-default", "losses": {"GSD": "1000000.00"}}
PAYMENT = {"member": "X", "division": "GSD", "amount": "5.00"}

_ids = count(1)


class Person:
    def __init__(self, name, *may, seed=""):
        self.name, self.may = name, list(may or ["*"])
        self._private = Ed25519PrivateKey.from_private_bytes(sha256(f"{name}{seed}".encode()).digest())
        self.key = b64encode(self._private.public_key().public_bytes_raw()).decode()

    @property
    def enrolment(self):
        return {"name": self.name, "key": self.key, "may": self.may}

    def sign(self, text, realm=REALM):
        return Signed.of(text, b64encode(self._private.sign(realm.encode() + b"\n" + text)))

    def command(self, type, data, id=None, **attributes):
        envelope = {"specversion": "1.0", "id": id or f"c{next(_ids)}", "source": self.name, "type": type}
        return self.sign(json.dumps(envelope | attributes | {"data": data}).encode())

    def approve(self, waiting, type="command.approve", **fields):
        envelope = json.loads(waiting)
        return self.command(type, {"source": envelope["source"], "id": envelope["id"], **fields})

    def decline(self, waiting, **fields):
        return self.approve(waiting, "command.decline", **fields)

    def save(self, folder):
        path = folder / f"{self.name}.key"
        path.touch(0o600)
        path.write_bytes(
            self._private.private_bytes(forms.Encoding.PEM, forms.PrivateFormat.OpenSSH, forms.NoEncryption())
        )
        return path


ALICE, BOB, CAROL = map(Person, ("alice", "bob", "carol"))
FEED = Person("feed", "payment.*")
CLERK = Person("clerk", "command.*", "payment.record")
ENABLE = {"realm": REALM, "operators": [person.enrolment for person in (ALICE, BOB, CAROL, FEED, CLERK)]}
