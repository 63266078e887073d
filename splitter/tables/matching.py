"""Which of a split's items or people a table's names refer to."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

from .cells import fold, words
from .reading import Item, Person


@dataclass
class Matches:
    found: dict[int, int] = field(default_factory=dict)  # position in the table -> position in the split
    loose: list[int] = field(default_factory=list)  # found, but not under the very same name
    unclear: list[int] = field(default_factory=list)  # could be more than one, or one that is taken


def match_items(listed: Sequence[Item], existing: Sequence[Item], sections: bool = False) -> Matches:
    """By name and location, then by name. Namesakes pair off in order when both sides have equally many."""
    matches = Matches()

    def pair(key: Callable[[Item], Hashable], loose: bool = False, unequal: bool = False) -> None:
        theirs, ours = _open(listed, existing, matches, key)
        for name, positions in theirs.items():
            if len(positions) == len(ours[name]) or unequal:
                matches.found.update(zip(positions, ours[name], strict=False))
                matches.loose.extend(positions if loose else ())

    pair(lambda item: (fold(item.name), fold(item.location or ""), fold(item.description or "")))
    pair(lambda item: item.location and (fold(item.name), fold(item.location)), unequal=True)
    pair(lambda item: fold(item.name))
    pair(lambda item: _spelling(item.name), loose=True)
    if sections:
        _match_sections(listed, existing, matches)
    theirs, ours = _open(listed, existing, matches, lambda item: fold(item.name))
    matches.unclear = sorted(p for name, positions in theirs.items() if ours[name] for p in positions)
    return matches


def match_people(listed: Sequence[Person], existing: Sequence[Person]) -> Matches:
    """By ID, then email, then name. Two people with different IDs are never the same."""
    matches = Matches()
    unclear = set()

    def may_be(new: Person, old: Person, by_name: bool) -> bool:
        if new.id and old.id and _id(new) != _id(old):
            return False
        return not (by_name and new.email and old.email and fold(new.email) != fold(old.email))

    steps: tuple[tuple[Callable[[Person], Hashable], bool], ...] = (
        (lambda person: person.id and fold(person.id), False),
        (_id, False),
        (lambda person: person.email and (fold(person.email), fold(person.name)), False),
        (lambda person: person.email and fold(person.email), False),
        (lambda person: fold(person.name), True),
        (lambda person: " ".join(sorted(words(person.name).split())), True),
    )
    for step, (key, by_name) in enumerate(steps):
        theirs, ours = _open(listed, existing, matches, key)
        for name, positions in theirs.items():
            if len(positions) * len(ours[name]) > 10_000:
                unclear.update(positions)
                continue
            pairs = [(p, q) for p in positions for q in ours[name] if may_be(listed[p], existing[q], by_name)]
            if len({p for p, _ in pairs}) == len({q for _, q in pairs}) == len(pairs):
                matches.found.update(pairs)
                matches.loose.extend(p for p, _ in pairs if step == len(steps) - 1)
            else:
                unclear.update(p for p, _ in pairs)
    matches.unclear = sorted(unclear - matches.found.keys())
    return matches


def _id(person: Person) -> str:
    return fold(person.id or "").lstrip("0")  # a spreadsheet drops leading zeros


def _open(
    listed: Sequence, existing: Sequence, matches: Matches, key: Callable
) -> tuple[dict[Hashable, list[int]], dict[Hashable, list[int]]]:
    """The positions on each side that are still unmatched, by key."""
    sides = []
    for records, done in ((listed, set(matches.found)), (existing, set(matches.found.values()))):
        positions = defaultdict(list)
        for position, record in enumerate(records):
            if position not in done and (name := key(record)):
                positions[name].append(position)
        sides.append(positions)
    return sides[0], sides[1]


def _spelling(name: str) -> tuple[str, ...]:
    parts = re.findall(r"\d+|[^\W\d]+|[+#]", words(name) + "".join(re.findall("[+#]", name)))
    return tuple(part.lstrip("0") or "0" for part in parts)


def _match_sections(listed: Sequence[Item], existing: Sequence[Item], matches: Matches) -> None:
    """`CS 301-01,02` and `CS 301-01: Logic` name CS 301-01; `CS 202` names its course's only section."""
    by_name, by_course = defaultdict(list), defaultdict(list)
    for position, item in enumerate(existing):
        by_name[_spelling(item.name)].append(position)
        by_course[_spelling(item.name.rpartition("-")[0])].append(position)
    claims = defaultdict(list)
    for position, item in enumerate(listed):
        if position in matches.found:
            continue
        code = re.split(r": | [-–] | \(", item.name)[0]
        joint = re.fullmatch(r"(.+-)(\w+(?: ?[,/&] ?\w+)+)", code[:100])
        names = [joint[1] + part for part in re.findall(r"\w+", joint[2])] if joint else [code]
        found = [p for name in names for p in by_name[_spelling(name)]] or by_course[_spelling(code) or ("",)]
        if len(found) == 1:
            claims[found[0]].append(position)
    taken = set(matches.found.values())
    for section, positions in claims.items():
        if len(positions) == 1 and section not in taken:
            matches.found[positions[0]] = section
            matches.loose.append(positions[0])
