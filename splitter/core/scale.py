"""The five buttons and the finer steps. Each person has one scale, which fits the numbers that they gave."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from itertools import count

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from splitter.models.item import LARGEST_VALUE, SMALLEST_VALUE

from .steps import BUTTONS, FINER

LABELS = (
    gettext_noop("No thanks"),
    gettext_noop("Nice to have"),
    gettext_noop("Want it"),
    gettext_noop("Really want it"),
    gettext_noop("Must have"),
)
STEPS = dict(zip((0, *BUTTONS), LABELS, strict=True))
TOP = max(STEPS)
BELOW_STEP = Decimal("1.5")
LEAST_STEP = Decimal("1.05")  # a smaller one would look as if nothing had happened


@lru_cache(maxsize=64)
def buttons(unit: int) -> Mapping[Decimal, str]:
    """Their labels, in English."""
    return {min(Decimal(step * unit), LARGEST_VALUE): label for step, label in STEPS.items()}


def unit_reaching(value: Decimal) -> int:
    """The least of 1, 2, 5, 10, 20 and so on at which “Must have” is worth that much."""
    units = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return next(unit for unit in units if unit * TOP >= value)


@lru_cache(maxsize=64)
def finer_steps(unit: int) -> tuple[Decimal, ...]:
    return tuple(step * unit for step in FINER if step * unit <= LARGEST_VALUE)


def nearest_button(value: Decimal, unit: int) -> Decimal:
    if value in buttons(unit):
        return value
    wanted = (button for button in buttons(unit) if button)
    return min(wanted, key=lambda button: max(button / value, value / button))


def in_words(value: Decimal, unit: int) -> str:
    near = nearest_button(value, unit)
    label = _(buttons(unit)[near])
    if value == near:
        return label
    return (_("More than “%(label)s”") if value > near else _("Less than “%(label)s”")) % {"label": label}


def stepped(value: Decimal, up: bool, unit: int | None) -> Decimal:
    """The next step, if there is one. Typed numbers have no `unit`, and move by a fifth."""
    if unit is None:
        return rounded(float(value) * (1.2 if up else 1 / 1.2))
    if value * (BELOW_STEP if up else 1) < unit:  # a typed number can lie far below the first step
        return rounded(float(value * BELOW_STEP if up else value / BELOW_STEP))
    if up:
        return next((step for step in finer_steps(unit) if step > value * LEAST_STEP), value)
    return next((step for step in reversed(finer_steps(unit)) if step * LEAST_STEP < value), value)


def rounded(value: float) -> Decimal:
    """To three figures, which is finer than anyone feels, and reads the same in every locale."""
    return max(SMALLEST_VALUE, min(LARGEST_VALUE, round(Decimal(f"{value:.3g}"), 4)))
