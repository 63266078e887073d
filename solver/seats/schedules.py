"""One person's choices: the schedules that they can build from a set of seats."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from solver.seats.cohort import Bundle, Cohort

MOST_STEPS = 400  # the best schedule is NP-hard to find, and no guarantee rests on finding it


def better_schedule(cohort: Cohort, person: int, items: Sequence[int], beat: int) -> Bundle | None:
    """The best schedule from `items` (best first) that a short search finds, if worth more than `beat`."""
    row, limit = cohort.rows[person], int(cohort.limits[person])
    running = [0, *accumulate(row[item] for item in items)]
    best = None
    stack: list[tuple[int, Bundle, int, int]] = [(0, (), 0, 0)]
    for _ in range(MOST_STEPS + limit):
        if not stack:
            break
        place, chosen, total, barred = stack.pop()
        if total > beat:
            best, beat = chosen, total
        while place < len(items) and barred >> items[place] & 1:
            place += 1
        end = min(len(items), place + limit - len(chosen))
        if total + running[end] - running[place] > beat:
            item = items[place]
            stack.append((place + 1, chosen, total, barred))
            stack.append((place + 1, (*chosen, item), total + row[item], barred | cohort.clashes[item]))
    return None if best is None else tuple(sorted(best))


def with_seat(cohort: Cohort, person: int, bundle: Bundle, item: int) -> Bundle:
    """`bundle` with `item`, less whatever clashes with it or, at the limit, less its least valued item."""
    kept = [held for held in bundle if not cohort.clashes[item] >> held & 1]
    if kept and len(kept) >= cohort.limits[person]:
        kept.remove(min(kept, key=cohort.rows[person].__getitem__))
    return tuple(sorted([*kept, item]))
