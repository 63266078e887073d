"""What a method proposes, and what leaves the solver once the checker has had its say."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

from .errors import InputError
from .numbers import as_list, exact, fraction_text, json_object, shown, whole_number
from .terms import SUM_DIGITS, json_amounts, read_amounts

Bundles = list[list[int]]

FAIRNESS = ("approximate", "EF1", "EFX", "envy-free")  # weakest first
APPROXIMATE, EF1, EFX, ENVY_FREE = range(4)
EFFICIENCY = ("unproven", "searched", "certified")
MULTIPLIER_DIGITS = 400_000  # a chain through every person multiplies their ratios
MOST_SEED = 2**64 - 1


@dataclass(frozen=True)
class Proposal:
    """An allocation, and what the method established about it. Only the checker makes a Result."""

    bundles: Bundles
    multipliers: list[Fraction] | None = None  # goods: for the values as given
    searched: bool = False  # a search ran to its end and found no Pareto improvement
    room: Fraction | None = None  # otherwise a proven bound, if the method has one
    cut_short: bool = False
    exhaustive: bool = False


@dataclass(frozen=True)
class Result:
    """A checked allocation. docs/solver.md describes each field."""

    bundles: Bundles
    unassigned: list[int]
    fairness: str
    efficiency: str
    multipliers: list[Fraction] | None = None
    method: str = "given"
    seed: int = 0
    seconds: float = 0.0
    cut_short: bool = False
    exhaustive: bool = False  # proven: no Pareto-optimal allocation is in a stronger fairness class
    room: Fraction | None = None
    nash_welfare: float | None = None
    nash_bound: float | None = None  # the highest Nash welfare is at most this many times ours
    epsilon: Fraction | None = None
    search_failed: bool = False  # by a fault, not a limit; the log has the cause
    prices: list[Fraction] | None = None
    payments: list[Fraction] | None = None  # positive pays in
    withheld: Bundles | None = None
    held_for_bids: list[int] | None = None

    def to_json(self) -> dict[str, Any]:
        data = {field.name: getattr(self, field.name) for field in fields(self)}
        data["bundles"] = [list(bundle) for bundle in self.bundles]
        data["unassigned"] = list(self.unassigned)
        if self.multipliers is not None:
            data["multipliers"] = [fraction_text(multiplier) for multiplier in self.multipliers]
        if self.room is not None:
            data["room"] = _rounded_up(self.room)
        if self.epsilon is not None:
            data["epsilon"] = fraction_text(self.epsilon)
        for key in ("prices", "payments"):
            if data[key] is not None:
                data[key] = json_amounts(data[key])
        if self.withheld is not None:
            data["withheld"] = [list(items) for items in self.withheld]
        if self.held_for_bids is not None:
            data["held_for_bids"] = list(self.held_for_bids)
        if not self.search_failed:
            del data["search_failed"]
        return {key: value for key, value in data.items() if value is not None}

    @classmethod
    def from_json(cls, source: str | bytes | dict[str, Any]) -> Result:
        """Read a result without vouching for it. Keys that a later release may add are ignored."""
        known = read_fields(source)
        for key in ("unassigned", "fairness", "efficiency"):
            if key not in known:
                raise InputError(f"{key}: missing from the result")
        return cls(**known)


@dataclass(frozen=True)
class Settlement:
    """What the money methods propose. The checker takes `division` as a claim, like the rest."""

    division: Result  # its words are for the rated part; its bundles have the things won by bids too
    held_for_bids: list[int]
    prices: list[Fraction] | None = None
    payments: list[Fraction] | None = None
    withheld: Bundles | None = None
    refused: Bundles | None = None  # the division with nothing withheld, if it passed a limit


def _rounded_up(number: Fraction) -> int | float:
    """A JSON number that is still an upper bound."""
    if number.denominator == 1:
        return int(number)
    near = float(number)
    return near if Fraction(repr(near)) >= number else math.nextafter(near, math.inf)


def read_fields(source: str | bytes | dict[str, Any]) -> dict[str, Any]:
    """The fields of a Result that `source` has, each of the right type. Only `bundles` is required."""
    data = json_object(source, "result")
    known = {f.name: data[f.name] for f in fields(Result) if data.get(f.name) is not None}
    if "bundles" not in known:
        raise InputError("bundles: missing; a result needs a list of item indices for each person")
    return {key: _read_field(key, value) for key, value in known.items()}


def read_bundles(bundles: object, key: str = "bundles") -> Bundles:
    return [_indices(b, f"{key}, entry {i}") for i, b in enumerate(as_list(bundles, key), 1)]


def _indices(given: object, place: str) -> list[int]:
    indices = as_list(given, place)
    if set(map(type, indices)) <= {int} and max(map(abs, indices), default=0) <= 10**18:
        return indices
    return [whole_number(index, place, -(10**18), 10**18) for index in indices]


def _read_field(key: str, value: Any) -> Any:
    if key in ("bundles", "withheld"):
        return read_bundles(value, key)
    if key in ("unassigned", "held_for_bids"):
        return _indices(value, key)
    if key in ("prices", "payments"):
        return read_amounts(value, key, None, "", signed=True, digits=SUM_DIGITS)
    if key == "multipliers":
        entries = enumerate(as_list(value, key), 1)
        return [exact(entry, f"{key}, entry {i}", MULTIPLIER_DIGITS) for i, entry in entries]
    if key == "seed":
        return whole_number(value, key, -MOST_SEED, MOST_SEED)
    if key in ("room", "epsilon"):
        return exact(value, key, 1000)
    if key in ("seconds", "nash_welfare", "nash_bound"):
        return float(exact(value, key, 300))
    if key in ("cut_short", "exhaustive", "search_failed"):
        if not isinstance(value, bool):
            raise InputError(f"{key}: expected true or false, found {shown(value)}")
    elif not isinstance(value, str):
        raise InputError(f"{key}: expected a word, found {shown(value)}")
    return value
