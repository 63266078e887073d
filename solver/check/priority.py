"""Whether tiers were served in order: nobody could gain, fairly, by a seat that a lesser tier holds."""

from __future__ import annotations

import numpy as np

from ..result import EF1, ENVY_FREE
from .fairness import seat_levels
from .holdings import Holdings, with_seat


def passed_over(held: Holdings) -> tuple[int, int] | None:
    """A person, and an item that they should have had. They would keep the best of what fits beside it."""
    problem, tiers = held.problem, np.array(held.problem.tiers)
    last_tier = np.full(problem.m, tiers.min())
    np.maximum.at(last_tier, held.item, tiers[held.person])
    for person, bundle in enumerate(held.bundles):
        row = problem.whole[person].tolist()
        for item in np.flatnonzero((last_tier > tiers[person]) & (problem.whole[person] > 0)).tolist():
            better = with_seat(held, person, row, item)
            # The item only changes hands, so it is what the person gives up that could fall short.
            if (
                better
                and held.enrolment.allows(better, [*bundle, item])
                and _is_fair(held, tiers, person, better)
            ):
                return person, item
    return None


def _is_fair(held: Holdings, tiers: np.ndarray, person: int, schedule: list[int]) -> bool:
    others = np.flatnonzero((tiers <= tiers[person]) & (np.arange(len(tiers)) != person))
    seen = held.problem.whole[others[:, None], schedule].astype(object)
    levels = seat_levels(held, others, np.broadcast_to(schedule, seen.shape), seen)
    return bool((levels >= np.where(tiers[others] < tiers[person], ENVY_FREE, EF1)).all())
