"""What allocation knows of the bank."""

from dataclasses import dataclass


@dataclass
class Bank:
    pass
