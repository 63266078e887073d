"""The part of a problem that values decide, and how the money methods have it divided."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from enum import Enum, auto
from typing import Protocol

import numpy as np

from ..goods.allowance import Allowance
from ..problem import Problem
from ..result import Result


class Effort(Enum):
    MARKET = auto()
    ENVY_FREE = auto()  # only the first steps of `best`, so `best` finds whatever this does
    FULL = auto()  # the method that the caller chose


class Divide(Protocol):
    def __call__(self, problem: Problem, effort: Effort, announce: Callable[[Result], None], /) -> Result:
        """Divide a problem without money. `announce` receives each answer that may yet be improved on."""


class Widen(Protocol):
    def __call__(
        self, problem: Problem, first: Result, allowance: Allowance, announce: Callable[[Result], None], /
    ) -> Result:
        """Widen the margins of an envy-free division of a problem without money."""


def rated_part(problem: Problem, withheld: Sequence[Collection[int]], held: Collection[int] = ()) -> Problem:
    """The problem without money, in which items with bids, held items and withheld ones are worth 0."""
    return problem.counting_only(open_to(problem, withheld, held))


def open_to(problem: Problem, withheld: Sequence[Collection[int]], held: Collection[int]) -> np.ndarray:
    """For each person and item, whether they value it and may be given it for that."""
    wanted = np.asarray(problem.whole > 0, dtype=bool)
    wanted[:, [*held, *(problem.money.bids if problem.money else ())]] = False
    for person, items in enumerate(withheld):
        wanted[person, list(items)] = False
    return wanted
