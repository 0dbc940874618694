"""Editing what a `Written` house holds, and verifying it."""

from hashlib import sha256

import pytest

from backstop import streams
from backstop.runtime.records import GENESIS
from backstop.topology import SERVICES
from backstop_admin.audit.findings import Difference
from backstop_admin.audit.verification import Verification


def verified(house, **options):
    verification = Verification(house.cut(), **options)
    verification.run()
    return verification


def difference(house, **options):
    with pytest.raises(Difference) as found:
        verified(house, **options)
    return found.value


def place(found):
    return found.stream, found.entry


def edit(house, stream, old, new):
    """Change the first entry that holds `old`, and return its stream and id."""
    entries = house.streams[stream]
    at = next(at for at, (_, body) in enumerate(entries) if old in body)
    entries[at] = (entries[at][0], entries[at][1].replace(old, new, 1))
    return stream, entries[at][0].decode()


def rehash(house, service, readers=SERVICES):
    """Cover an edit as well as can be: new hashes along the chain, and in these services' progress records."""
    previous, entries = GENESIS.hash, house.streams[streams.events(service)]
    for at, (entry_id, body) in enumerate(entries):
        text, _, tail = body.rpartition(b',"hash":"')
        previous = sha256(previous + text).hexdigest().encode()
        entries[at] = (entry_id, text + b',"hash":"%b"}' % previous)
        for reader in readers:
            ((id, progress),) = house.streams[streams.progress(reader)]
            house.streams[streams.progress(reader)] = [(id, progress.replace(tail[:64], previous))]
