"""A settled reading as plain data: what `evenhand read` prints."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

from .reading import Reading, TableError, quote, some
from .sections import as_problem


def as_data(reading: Reading) -> dict[str, Any]:
    """Numbers are `int` or `Decimal`, never `float`; a share such as a third is the string `1/3`."""
    data: dict[str, Any]
    notes = list(reading.notes)
    if reading.kind == "values":
        data = _problem(reading, notes)
    elif reading.kind == "items":
        data = {"items": [_record(item) for item in reading.items]}
        for item in data["items"]:
            item["quantity"] = 1 if item["quantity"] is None else item["quantity"]
    elif reading.kind == "people":
        data = {"people": [_record(person) for person in reading.people]}
    else:
        data = as_problem(reading.sections)
        notes += [
            f"`{rule}` is listed with the sections, but only the site applies it: `solve` does not."
            for rule in ("linked", "reserved")
            if any(rule in section for section in data["sections"])
        ]
    return {**data, "notes": notes + left_out_notes(reading)}


def left_out_notes(reading: Reading) -> list[str]:
    """Every row that was left out. Many rows with one reason share a note."""
    by_reason = defaultdict(list)
    for entry in reading.left_out:
        by_reason[entry.why].append(entry)
    notes = []
    for why, entries in by_reason.items():
        if len(entries) <= 5:
            notes += [f"Row {entry.row}, {entry.text}, was left out: {why}." for entry in entries]
        else:
            notes.append(
                f"{len(entries):,} rows were left out, each because {why}: {runs([e.row for e in entries])}."
            )
    return notes


def runs(numbers: Sequence[int]) -> str:
    """`2–4, 9` for 2, 3, 4 and 9."""
    present = set(numbers)
    firsts = [n for n in numbers if n - 1 not in present]
    lasts = [n for n in numbers if n + 1 not in present]
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True))


def dumps(data: dict[str, Any]) -> str:
    """JSON with a record a line. The standard encoder would turn decimals into floats."""

    def inline(value: Any) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(f'"{key}": {inline(entry)}' for key, entry in value.items()) + "}"
        if isinstance(value, list):
            return (
                "[" + ", ".join(str(entry) if type(entry) is int else inline(entry) for entry in value) + "]"
            )
        return f"{value:f}" if isinstance(value, Decimal) else json.dumps(value, ensure_ascii=False)

    def block(key: str, value: list[Any]) -> str:
        if value and (key in ("values", "notes") or isinstance(value[0], dict)):
            return "[\n  " + ",\n  ".join(map(inline, value)) + "\n ]"
        return inline(value)

    return "{\n" + ",\n".join(f' "{key}": {block(key, value)}' for key, value in data.items()) + "\n}"


def _plain(value: Any) -> Any:
    if isinstance(value, Decimal | Fraction) and value == int(value):
        return int(value)
    return str(value) if isinstance(value, Fraction) else value


def _record(record: Any) -> dict[str, Any]:
    fields = {key: value for key, value in asdict(record).items() if key not in ("row", "number")}
    where_given = ("credit_limit", "required")
    return {
        key: _plain(value)
        for key, value in fields.items()
        if key not in where_given or value not in (None, [])
    }


def _problem(reading: Reading, notes: list[str]) -> dict[str, Any]:
    people, value = reading.people, cache(lambda value: _plain(value or 0))
    names = Counter(person.name for person in people)
    problem: dict[str, Any] = {
        "people": [
            f"{p.name} ({p.id or p.email or n})" if names[p.name] > 1 else p.name
            for n, p in enumerate(people, 1)
        ],
        "items": [item.name for item in reading.items],
        "values": [list(map(value, row)) for row in reading.values],
    }
    if any(item.quantity is not None for item in reading.items):
        problem["copies"] = [1 if item.quantity is None else item.quantity for item in reading.items]
    for field in ("share", "limit", "tier"):
        lacking = [person for person in people if getattr(person, field) is None]
        if len(lacking) == len(people):
            continue
        if field == "tier" and "limits" not in problem:
            notes.append("The tiers were not used, as only a table with limits has tiers.")
        elif lacking:
            who = some([quote(p.name) + (f" in row {p.row}" if p.row else "") for p in lacking])
            raise TableError(f"No {field} is given for {who}, though others have one.")
        else:
            problem[f"{field}s"] = [_plain(getattr(person, field)) for person in people]
    if "shares" in problem and "limits" in problem:
        raise TableError("The table gives both shares and limits, but a problem can have only one of them.")
    return problem
