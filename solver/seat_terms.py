"""The credits, limits and pools of a seats problem, read and validated."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

from .errors import InputError
from .numbers import as_list, check_denominators, exact, shown, whole_number

MOST_CREDITS = 10**9  # of an item, and in a limit
MOST_SEATS = 50_000_000  # in a pool
MOST_POOLED = 1_000_000  # pools, and their items, all counted together


class Pool(NamedTuple):
    """Seats that several items share. Together they go to nobody, or to at least `least`."""

    items: tuple[int, ...]
    copies: int
    least: int = 0

    def to_json(self) -> dict[str, Any]:
        data = {"items": list(self.items), "copies": self.copies}
        return data | {"least": self.least} if self.least else data


def read_limits(limits: Any, n: int) -> list[int | Fraction]:
    entries = enumerate(as_list(limits, "limits", n, "people"), 1)
    return [_amount(limit, f"limits, entry {position}") for position, limit in entries]


def read_credits(given: Any, m: int) -> list[int | Fraction]:
    amounts = []
    for position, credit in enumerate(as_list(given, "credits", m, "items"), 1):
        amounts.append(_amount(credit, f"credits, entry {position}"))
        if not amounts[-1]:
            raise InputError(f"credits, entry {position}: {shown(credit)} is not positive")
    check_denominators(amounts, "credits")
    return amounts


def _amount(given: Any, place: str) -> int | Fraction:
    amount = given if type(given) is int else exact(given, place)
    if not 0 <= amount <= MOST_CREDITS:
        raise InputError(f"{place}: {shown(given)} is not between 0 and {MOST_CREDITS:,}")
    return int(amount) if amount.denominator == 1 else amount


def read_pools(given: Any, m: int) -> list[Pool]:
    pools, size = [], 0
    for position, pool in enumerate(as_list(given, "pools"), 1):
        pools.append(_pool(pool._asdict() if isinstance(pool, Pool) else pool, f"pools, entry {position}", m))
        if (size := size + 1 + len(pools[-1].items)) > MOST_POOLED:
            raise InputError(f"pools: they and their items number more than {MOST_POOLED:,}, the limit")
    return pools


def _pool(pool: Any, place: str, m: int) -> Pool:
    if not isinstance(pool, dict):
        raise InputError(f"{place}: expected an object with items and copies, found {shown(pool)}")
    for key in pool:
        if key not in Pool._fields:
            raise InputError(f"{place}: unknown key {shown(key)}; a pool has {', '.join(Pool._fields)}")
    for key in ("items", "copies"):
        if key not in pool:
            raise InputError(f"{place}: {key} is missing")
    listed = as_list(pool["items"], f"{place}, items")
    items = tuple(whole_number(item, f"{place}, items", 0, m - 1) for item in listed)
    if len(set(items)) < len(items):
        raise InputError(f"{place}, items: an item is listed twice")
    copies, least = (
        whole_number(pool.get(k, 0), f"{place}, {k}", 0, MOST_SEATS) for k in ("copies", "least")
    )
    return Pool(items, copies, least)
