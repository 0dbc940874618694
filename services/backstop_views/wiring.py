"""The services by name."""

import importlib
from typing import Any

from backstop.runtime.simulation import Simulation
from backstop.service import Service
from backstop.topology import SERVICES


def load_service(name: str) -> Service[Any]:
    service: Service[Any] = importlib.import_module(f"backstop_{name}.service").service
    return service


def new_simulation() -> Simulation:
    return Simulation(map(load_service, SERVICES))
