"""Which of another service's events a service keeps, judged by their type and subject alone."""

from typing import Any

from backstop.contracts import catalogue
from backstop.contracts.events.editions import EditionBegan
from backstop.runtime.records import command_of
from backstop.service import Service
from backstop.topology import INTAKE, UPSTREAM

EDITION_BEGAN = EditionBegan.type.encode()


def concerns(service: Service[Any], source: str, kind: bytes, subject: bytes | None) -> bool:
    if subject is not None:
        return not command_of(subject).publishers.isdisjoint((service.name, *UPSTREAM[service.name]))
    event = catalogue.events().get(kind.decode())
    return event is not None and event.publisher == source and service.takes(event)


def concerns_heir(service: Service[Any], kind: bytes, subject: bytes | None) -> bool:
    """Of intake's events, until the handover."""
    return subject is not None or kind == EDITION_BEGAN or concerns(service, INTAKE, kind, subject)
