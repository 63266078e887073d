"""Receipts: what one person needs to recheck their own comparisons, and nobody else's values.

A receipt states its own arithmetic and carries a checksum, so an edit shows. It is not signed: someone
who rebuilds a whole receipt is caught only by comparing its bundles and fingerprint with the site's.
"""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .errors import InputError
from .numbers import as_list, exact, json_number, json_object, shown, whole_number
from .problem import read_names, read_row, read_shares
from .receipt_money import bid_faults, limit_faults, read_own_money
from .result import APPROXIMATE, EF1, EFX, ENVY_FREE, FAIRNESS, read_bundles
from .terms import json_amounts

TOTAL_DIGITS = 100
TIERS = ("same", "lesser")


@dataclass(frozen=True)
class ReceiptVerdict:
    faults: list[str]
    fairness: str  # of this person's comparisons alone
    receipt: dict[str, Any]  # as rebuilt from the receipt's own inputs
    swaps: int  # agreed since the division, which no guarantee covers
    given_up: list[str]  # what would be faults, had there been no swap

    @property
    def ok(self) -> bool:
        return not self.faults


def after_swaps(fingerprint: str, swaps: int) -> str:
    """The fingerprint for a receipt of bundles that people have changed by agreement."""
    return f"{fingerprint}, after swap {swaps}" if swaps else fingerprint


def _swaps(fingerprint: str) -> int:
    found = re.search(r", after swap ([1-9]\d{0,8})\Z", fingerprint)
    return int(found[1]) if found else 0


def goods_receipt(
    person: int,
    values: Sequence[Any],
    people: Sequence[str],
    items: Sequence[str],
    shares: Sequence[Any] | None,
    bundles: Sequence[Sequence[int]],
    fingerprint: str,
    money: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """The receipt of `people[person]`, from their row of `values` alone.

    `money` has `prices` as finally counted, `cash` and `received`, and this person's own `bids` (None
    for an item without bids), `most_to_pay` and `withheld`. Only verifying the receipt judges them.
    """
    row, held = read_row(as_list(values, "values"), "values"), read_bundles(bundles)
    people = read_names(as_list(people, "people"), "people", len(held), "bundles", "Person")
    items = read_names(as_list(items, "items"), "items", len(row), "values", "Item")
    if not held or any(not 0 <= item < len(row) for bundle in held for item in bundle):
        raise InputError(f"bundles: each person needs a list of item indices from 0 to {len(row) - 1}")
    person = whole_number(person, "person", 0, len(held) - 1)
    weights = [Fraction(1)] * len(held) if shares is None else read_shares(shares, len(held))
    own_money = None if money is None else read_own_money(money, len(held), len(row))
    rated = own_money.rated(row) if own_money else row
    own = sum(rated[item] for item in held[person])
    comparisons, levels = [], [ENVY_FREE]
    for other, bundle in enumerate(held):
        if other == person:
            continue
        valued = [rated[item] for item in bundle if rated[item]] or [0]
        worth, allowed = sum(valued), own * weights[other] / weights[person]
        rests = {ENVY_FREE: worth, EFX: worth - min(valued), EF1: worth - max(valued)}
        levels.append(next((level for level, rest in rests.items() if rest <= allowed), APPROXIMATE))
        comparisons.append(
            {
                "person": other,
                "worth": json_number(worth),
                "without_best": json_number(rests[EF1]),
                "fairness": FAIRNESS[levels[-1]],
            }
        )
    inputs: dict[str, Any] = {
        "person": person,
        "people": people,
        "items": items,
        "values": [json_number(value) for value in row],
        "shares": [json_number(share) for share in weights],
        "bundles": held,
    }
    if own_money:
        inputs |= {"money": own_money.to_json(), "payments": json_amounts(own_money.payments(held, weights))}
    return _sealed("goods", fingerprint, inputs, own, comparisons, min(levels))


def seats_receipt(
    own_total: Any, comparisons: Iterable[Mapping[str, Any]], fingerprint: str
) -> dict[str, Any]:
    """A student's receipt, which names no classmate and no course.

    A comparison has `worth` (the student's total for the best part of another's schedule that fits their
    limit), `without_best` (the least that this is with one seat gone), and optionally `tier` ("same", or
    "lesser" for a person of lesser priority) and `count` (how many classmates the row stands for).
    """
    own = _total(own_total, "own_total")
    rows, levels = [], [ENVY_FREE]
    for position, given in enumerate(comparisons, 1):
        place = f"comparisons, entry {position}"
        if not isinstance(given, Mapping):
            raise InputError(f"{place}: expected an object, found {shown(given)}")
        worth, rest = (_total(given.get(key), f"{place}, {key}") for key in ("worth", "without_best"))
        if (tier := given.get("tier", "same")) not in TIERS:
            raise InputError(f"{place}: tier is {shown(tier)}, not one of {', '.join(TIERS)}")
        levels.append(ENVY_FREE if worth <= own else EF1 if rest <= own and tier == "same" else APPROXIMATE)
        rows.append(
            {
                "tier": tier,
                "count": whole_number(given.get("count", 1), f"{place}, count", 1, 10**9),
                "worth": json_number(worth),
                "without_best": json_number(rest),
                "fairness": FAIRNESS[levels[-1]],
            }
        )
    return _sealed("seats", fingerprint, {}, own, rows, min(levels))


def _total(number: object, place: str) -> Fraction:
    if (total := exact(number, place, TOTAL_DIGITS)) < 0:
        raise InputError(f"{place}: {shown(number)} is negative")
    return total


def _sealed(
    kind: str, fingerprint: str, inputs: dict[str, Any], own: Fraction | int, rows: list[Any], level: int
) -> dict[str, Any]:
    if not isinstance(fingerprint, str):
        raise InputError(f"fingerprint: expected text, found {shown(fingerprint)}")
    receipt = {"receipt": kind, "fingerprint": fingerprint, **inputs, "own_total": json_number(own)}
    receipt |= {"comparisons": rows, "fairness": FAIRNESS[level]}
    return receipt | {"checksum": hashlib.sha256(json.dumps(receipt, sort_keys=True).encode()).hexdigest()}


def verify_receipt(source: str | bytes | dict[str, Any]) -> ReceiptVerdict:
    """Rebuild a receipt from its inputs, and compare."""
    given = json_object(source, "receipt")

    def part(key: str) -> Any:
        if key not in given:
            raise InputError(f"{key}: missing from the receipt")
        return given[key]

    if given.get("receipt") == "goods":
        keys = ("person", "values", "people", "items", "shares", "bundles", "fingerprint")
        rebuilt = goods_receipt(**{key: part(key) for key in keys}, money=given.get("money"))
    elif given.get("receipt") == "seats":
        rows = as_list(part("comparisons"), "comparisons")
        rebuilt = seats_receipt(part("own_total"), rows, part("fingerprint"))
    else:
        raise InputError("this is not a receipt; to verify a result, give the problem and then the result")
    faults = [
        f"{key} does not follow from the receipt's other numbers"
        for key in ("own_total", "comparisons", "fairness")
        if part(key) != rebuilt[key]
    ]
    faults += [
        f"{shown(key)} is no part of a receipt, so it was added" for key in given if key not in rebuilt
    ]
    if given.get("payments") != rebuilt.get("payments"):
        faults.append("payments do not follow from the receipt's other numbers")
    if part("checksum") != rebuilt["checksum"]:
        faults.append("the checksum does not match, so the receipt was changed after it was made")
    broken = []
    if rebuilt["fairness"] == FAIRNESS[APPROXIMATE]:
        broken.append("one comparison shows more envy than the guarantee allows")
    if "money" in rebuilt:
        broken += bid_faults(rebuilt)
    swaps = _swaps(rebuilt["fingerprint"]) if rebuilt["receipt"] == "goods" else 0
    if not swaps:
        faults += broken
    if "money" in rebuilt:
        faults += limit_faults(rebuilt)
    return ReceiptVerdict(faults, rebuilt["fairness"], rebuilt, swaps, broken if swaps else [])
