"""What is to be divided: validated once, then held in exact integers."""

from __future__ import annotations

import json
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import Any
from unicodedata import normalize

import numpy as np

from .errors import InputError
from .numbers import (
    as_list,
    check_denominators,
    coprime,
    exact,
    json_number,
    json_object,
    shown,
    whole_number,
)
from .seat_terms import read_credits, read_limits, read_pools
from .terms import MONEY_KEYS, read_terms

MOST_PEOPLE = 100_000
MOST_PEOPLE_FOR_GOODS = 5_000
MOST_ITEMS = 100_000
MOST_VALUES = 50_000_000
MOST_COPIES = 1_000_000
MOST_COPIES_IN_ALL = 50_000_000
KEYS = (
    "values",
    "people",
    "items",
    "copies",
    "shares",
    "limits",
    "conflicts",
    "tiers",
    *MONEY_KEYS,
    "keepsakes",
    "credits",
    "pools",
    "least",
)


class Problem:
    """Values of `n` people for `m` items. With `limits` it is a seats problem, otherwise goods.

    Each row is reduced to coprime integers, so that its scale cannot matter: person i's value for
    item j is `whole[i, j] * units[i]`. `whole` is int64, or holds Python integers if those are too
    small; sums of it may overflow. `weights` are the shares as coprime integers. `money` is None unless
    one of its five keys was given.
    """

    def __init__(
        self,
        values: Any,
        people: Any = None,
        items: Any = None,
        copies: Any = None,
        shares: Any = None,
        limits: Any = None,
        conflicts: Any = None,
        tiers: Any = None,
        prices: Any = None,
        bids: Any = None,
        cash: Any = None,
        received: Any = None,
        most_to_pay: Any = None,
        keepsakes: Any = None,
        credits: Any = None,
        pools: Any = None,
        least: Any = None,
    ) -> None:
        self.is_seats = limits is not None
        if self.is_seats and shares is not None:
            raise InputError("shares: only goods have shares, and limits make this a seats problem")
        of_seats = {
            "conflicts": conflicts,
            "tiers": tiers,
            "credits": credits,
            "pools": pools,
            "least": least,
        }
        for key, given in of_seats.items():
            if given is not None and not self.is_seats:
                raise InputError(f"{key}: only a seats problem has {key}; give limits too")
        amounts = prices, bids, cash, received, most_to_pay
        for key, given in (*zip(MONEY_KEYS, amounts, strict=True), ("keepsakes", keepsakes)):
            if given is not None and self.is_seats:
                raise InputError(f"{key}: only goods have {key}, and limits make this a seats problem")
        self.whole, self.units = _read_values(values, MOST_PEOPLE if self.is_seats else MOST_PEOPLE_FOR_GOODS)
        self.whole.flags.writeable = False
        self.n: int = self.whole.shape[0]
        self.m: int = self.whole.shape[1]
        self.people = read_names(people, "people", self.n, "rows of values", "Person")
        self.items = read_names(items, "items", self.m, "columns of values", "Item")
        self.copies = _read_integers(copies, "copies", self.m, "items", 0, MOST_COPIES) or [1] * self.m
        if sum(self.copies) > MOST_COPIES_IN_ALL:
            raise InputError(f"copies: {sum(self.copies):,} in all; the limit is {MOST_COPIES_IN_ALL:,}")
        self.shares = [Fraction(1)] * self.n if shares is None else read_shares(shares, self.n)
        self.weights = [1] * self.n if shares is None else coprime(self.shares)[0]
        self.limits = None if limits is None else read_limits(limits, self.n)
        self.credits: list[int | Fraction] = (
            [1] * self.m if credits is None else read_credits(credits, self.m)
        )
        self.pools = [] if pools is None else read_pools(pools, self.m)
        self.least = _read_integers(least, "least", self.m, "items", 0, MOST_COPIES) or [0] * self.m
        self.tiers = _read_integers(tiers, "tiers", self.n, "people", -(10**9), 10**9) or [0] * self.n
        self.conflicts = [] if conflicts is None else _read_conflicts(conflicts, self.m)
        has_money = any(given is not None for given in amounts)
        self.money = read_terms(self.n, self.m, *amounts) if has_money else None
        self.keepsakes = [] if keepsakes is None else _read_keepsakes(keepsakes, self.m)

    @classmethod
    def from_json(cls, source: str | bytes | dict[str, Any]) -> Problem:
        data = json_object(source, "problem")
        for key in data:
            if key not in KEYS and key != "notes":
                raise InputError(f"unknown key {shown(key)}; a problem has {', '.join(KEYS)}")
        if "values" not in data:
            raise InputError("values: missing; a problem needs a row of values for each person")
        return cls(**{key: data.get(key) for key in KEYS})

    def to_json(self) -> dict[str, Any]:
        """Plain data that loses nothing: a value that is not whole is a string, such as "12.5"."""
        data: dict[str, Any] = {"people": list(self.people), "items": list(self.items)}
        data["values"] = [
            row if unit == 1 else [json_number(value * unit) for value in row]
            for row, unit in zip(self.whole.tolist(), self.units, strict=True)
        ]
        if set(self.copies) != {1}:
            data["copies"] = list(self.copies)
        if set(self.shares) != {1}:
            data["shares"] = [json_number(share) for share in self.shares]
        if self.limits is not None:
            data["limits"] = [json_number(limit) for limit in self.limits]
        if set(self.credits) != {1}:
            data["credits"] = [json_number(credit) for credit in self.credits]
        if self.pools:
            data["pools"] = [pool.to_json() for pool in self.pools]
        if any(self.least):
            data["least"] = list(self.least)
        if self.conflicts:
            data["conflicts"] = [list(pair) for pair in self.conflicts]
        if any(self.tiers):
            data["tiers"] = list(self.tiers)
        if self.money:
            data |= self.money.to_json()
        if self.keepsakes:
            data["keepsakes"] = list(self.keepsakes)
        return data

    def dumps(self) -> str:
        """The problem as JSON text, exactly."""
        return json.dumps(self.to_json(), ensure_ascii=False)

    def part(self, people: list[int], copies: list[int]) -> Problem:
        """The goods problem among some people, with other copies."""
        part = self._copy_without_money()
        for name in ("people", "units", "shares", "weights", "tiers"):
            setattr(part, name, [getattr(self, name)[person] for person in people])
        part.whole, part.n, part.copies = self.whole[people], len(people), copies
        return part

    def counting_only(self, counted: np.ndarray) -> Problem:
        """The problem without money, in which a value is 0 wherever `counted` is false."""
        part = self._copy_without_money()
        whole = np.where(counted, self.whole, 0)
        part.whole, factors = _read_values(whole, MOST_PEOPLE)
        part.whole.flags.writeable = False
        pairs = zip(self.units, factors, strict=True)
        part.units = [unit if factor == 1 else unit * factor for unit, factor in pairs]
        return part

    def _copy_without_money(self) -> Problem:
        part = copy(self)
        for cached in ("largest", "wanted"):
            vars(part).pop(cached, None)
        part.money, part.keepsakes = None, []
        return part

    def value(self, person: int, item: int) -> Fraction:
        return int(self.whole[person, item]) * self.units[person]

    def utility(self, person: int, bundle: list[int]) -> Fraction:
        return sum(self.whole[person, list(bundle)].tolist()) * self.units[person]

    @cached_property
    def largest(self) -> int:
        """The largest entry of `whole`."""
        return int(self.whole.max())

    @cached_property
    def wanted(self) -> np.ndarray:
        """For each item, whether anyone values it."""
        return np.asarray(self.whole.any(axis=0), dtype=bool)


def _read_values(values: Any, most_people: int) -> tuple[np.ndarray, list[Fraction]]:
    if isinstance(values, np.ndarray) and values.ndim == 2 and values.dtype.kind in "iu":
        _check_size(values.shape[0], values.shape[1], most_people)
        whole = np.array(values, dtype=np.int64, order="C")
        if whole.min() >= 0:  # otherwise negative or wrapped round, which the slow path sorts out
            return _reduce(whole)
    rows = as_list(values, "values")
    _check_size(len(rows), len(as_list(rows[0], "values, row 1")) if rows else 0, most_people)
    rows = [as_list(row, f"values, row {i + 1}", len(rows[0]), "items") for i, row in enumerate(rows)]
    if all(set(map(type, row)) == {int} and min(row) >= 0 and max(row) < 2**62 for row in rows):
        return _reduce(np.array(rows, dtype=np.int64))
    reduced = [coprime(read_row(row, f"values, row {i + 1}")) for i, row in enumerate(rows)]
    small = all(max(row) < 2**62 for row, _ in reduced)
    return np.array([row for row, _ in reduced], np.int64 if small else object), [u for _, u in reduced]


def _reduce(whole: np.ndarray) -> tuple[np.ndarray, list[Fraction]]:
    units = [Fraction(1)] * len(whole)
    for person in np.flatnonzero(np.gcd.reduce(whole[:, :24], axis=1) != 1):  # most rows are settled early
        common = int(np.gcd.reduce(whole[person])) or 1
        whole[person] //= common
        units[person] = Fraction(common)
    return whole, units


def _check_size(n: int, m: int, most_people: int) -> None:
    if not n or not m:
        raise InputError(f"values: there must be at least one {'item' if n else 'person'}")
    sizes = ((n, most_people, "people"), (m, MOST_ITEMS, "items"), (n * m, MOST_VALUES, "values"))
    for size, most, what in sizes:
        if size > most:
            raise InputError(f"values: {size:,} {what}; the limit is {most:,}")


def read_row(row: list[Any], place: str) -> list[Fraction | int]:
    """One person's values, exactly."""
    numbers: list[Fraction | int] = []
    for column, cell in enumerate(row, 1):
        if type(cell) is not int or not 0 <= cell < 2**62:
            cell = exact(cell, f"{place}, column {column}")
            if cell < 0:
                raise InputError(f"{place}, column {column}: {shown(row[column - 1])} is negative")
        numbers.append(cell)
    check_denominators(numbers, place)
    return numbers


def read_shares(shares: Any, n: int) -> list[Fraction]:
    numbers = []
    for position, share in enumerate(as_list(shares, "shares", n, "people"), 1):
        numbers.append(exact(share, f"shares, entry {position}"))
        if numbers[-1] <= 0:
            raise InputError(f"shares, entry {position}: {shown(share)} is not positive")
    check_denominators(numbers, "shares")
    return numbers


def read_names(names: Any, key: str, length: int, of: str, default: str) -> list[str]:
    if names is None:
        return [f"{default} {position}" for position in range(1, length + 1)]
    names = as_list(names, key, length, of)
    for position, name in enumerate(names, 1):
        if not isinstance(name, str):
            raise InputError(f"{key}, entry {position}: a name must be text, not {shown(name)}")
    # One spelling for each accent, and no lone surrogate, which cannot be printed.
    return [normalize("NFC", name.encode(errors="replace").decode()) for name in names]


def _read_integers(given: Any, key: str, length: int, of: str, least: int, most: int) -> list[int] | None:
    if given is None:
        return None
    entries = enumerate(as_list(given, key, length, of), 1)
    return [whole_number(entry, f"{key}, entry {position}", least, most) for position, entry in entries]


def _read_conflicts(conflicts: Any, m: int) -> list[tuple[int, int]]:
    pairs = set()
    for position, pair in enumerate(as_list(conflicts, "conflicts"), 1):
        place = f"conflicts, entry {position}"
        a, b = sorted(whole_number(j, place, 0, m - 1) for j in as_list(pair, place, 2, "items of a pair"))
        if a == b:
            raise InputError(f"{place}: item {a} cannot conflict with itself")
        pairs.add((a, b))
    return sorted(pairs)


def _read_keepsakes(keepsakes: Any, m: int) -> list[int]:
    entries = enumerate(as_list(keepsakes, "keepsakes"), 1)
    return sorted(
        {whole_number(item, f"keepsakes, entry {position}", 0, m - 1) for position, item in entries}
    )
