"""The five buttons. Each person has one scale, so the buttons grow to fit the numbers that they gave."""

from __future__ import annotations

from decimal import Decimal
from itertools import count

from splitter.models.item import LARGEST_VALUE

STEPS = {0: "No thanks", 1: "Nice to have", 3: "Want it", 10: "Really want it", 30: "Must have"}
TOP = max(STEPS)


def buttons(unit: int) -> dict[Decimal, str]:
    return {min(Decimal(step * unit), LARGEST_VALUE): label for step, label in STEPS.items()}


def unit_reaching(value: Decimal) -> int:
    """The least of 1, 2, 5, 10, 20 and so on at which “Must have” is worth that much."""
    units = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return next(unit for unit in units if unit * TOP >= value)
