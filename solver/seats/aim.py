"""What the market maximises: a sum of scores, each rising strictly with one person's total.

Totals are measured here in that person's best single value, so people are compared only by ratios.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.seats.cohort import Cohort
from solver.seats.types import Array

OFFSET = 1e-3  # keeps the logarithm of nothing finite, yet far below that of any seat


@dataclass(frozen=True, eq=False)
class Aim:
    """Weighted Nash welfare or, if `linear`, a weighted total, with nobody below their floor."""

    weights: Array
    floors: Array
    linear: bool = False

    def score(self, people: Array, totals: Array) -> Array:
        return self.weights[people] * (totals if self.linear else np.log1p(totals / OFFSET))

    def slope(self, people: Array, totals: Array) -> Array:
        return self.weights[people] * (1.0 if self.linear else 1 / (totals + OFFSET))

    def least_gain(self, cohort: Cohort, own: Array) -> float:
        """A lower bound on what the aim gains when anyone's whole-number total rises above `own`."""
        slopes = self.slope(np.arange(cohort.size), relative(cohort, own.astype(cohort.values.dtype) + 1))
        return float((slopes * (1 / cohort.tops).astype(float)).min())

    def intercept(self, people: Array, slopes: Array, most: Array) -> Array:
        """The least c with score ≤ c + slope·total for every total from the floor up to `most`."""
        weights, floors = self.weights[people], self.floors[people]
        peak = np.where(slopes < weights, most, floors) if self.linear else weights / slopes - OFFSET
        peak = np.clip(peak, floors, most)
        return self.score(people, peak) - slopes * peak


def relative(cohort: Cohort, totals: Array) -> Array:
    """A whole-number total a person, as a multiple of their best single value."""
    return (totals / cohort.tops).astype(float)


def floors_at(cohort: Cohort, totals: Array) -> Array:
    """Floors that admit `totals`. Half a unit of slack means that rounding shuts no schedule out."""
    return np.maximum(relative(cohort, 2 * totals - 1) / 2 * (1 - 1e-12), 0)
