"""What a place in someone's order is worth to the solver. Everyone has the same scale."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

STEP = 20
UNRANKED = 2  # last, but not 0: or the shortest list would always win
SILENT = 1  # below everything else, so that they take what is left


def row(places: Mapping[int, int], possible: Sequence[bool], full: int, longest: int) -> list[int]:
    """`places` is by index. `full` is how many were to be ranked, and `longest` the most that anyone did."""
    if not places:
        rest = SILENT
    elif len(places) < full:  # any other could have been their next, so stopping early gains nothing
        rest = STEP * (longest - len(places)) + 1
    else:
        rest = UNRANKED
    values = [rest * is_possible for is_possible in possible]
    for index, place in places.items():
        values[index] = STEP * (longest + 1 - place)
    return values
