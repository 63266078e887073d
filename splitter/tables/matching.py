"""Which of a split's items or people a table's names refer to."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, TypeVar

from .cells import fold, words
from .reading import Item, Person

Key = TypeVar("Key", bound=Hashable)
MOST_COMPARED = 100_000


@dataclass
class Matches:
    found: dict[int, int] = field(default_factory=dict)  # position in the table -> position in the split
    loose: list[int] = field(default_factory=list)  # found, but not under the very same name
    by_order: list[int] = field(default_factory=list)  # namesakes that nothing else told apart
    unclear: list[int] = field(default_factory=list)  # could be more than one, or one that is taken
    likely: dict[int, list[int]] = field(default_factory=dict)  # what an unclear one is most likely to be


def match_items(listed: Sequence[Item], existing: Sequence[Item], sections: bool = False) -> Matches:
    """By name and location, then by name. Namesakes pair off in order when both sides have equally many."""
    matches = Matches()

    def pair(key: Callable[[Item], Hashable], loose: bool = False, unequal: bool = False) -> None:
        theirs, ours = _open(listed, existing, matches, key)
        for name, positions in theirs.items():
            if len(positions) == len(ours[name]) or unequal:
                matches.found.update(zip(positions, ours[name], strict=False))
                matches.loose.extend(positions if loose else ())
                matches.by_order.extend(positions if len(ours[name]) > 1 else ())

    def described(item: Item) -> Hashable:
        return fold(item.name), fold(item.location or ""), fold(item.description or "")

    pair(lambda item: item.appraisal and (described(item), item.appraisal, item.quantity or 1), unequal=True)
    if not any(item.location for item in listed):
        pair(lambda item: item.appraisal and (fold(item.name), item.appraisal))
    pair(lambda item: item.number and (described(item), item.number))
    pair(described)
    pair(lambda item: item.location and (fold(item.name), fold(item.location)), unequal=True)
    pair(lambda item: fold(item.name))
    pair(lambda item: _spelling(item.name), loose=True)
    if sections:
        _match_sections(listed, existing, matches)
    theirs, ours = _open(listed, existing, matches, lambda item: fold(item.name))
    matches.unclear = sorted(p for name, positions in theirs.items() if ours[name] for p in positions)
    return matches


def match_people(listed: Sequence[Person], existing: Sequence[Person], distinct: bool = False) -> Matches:
    """By ID, then email, then name. Two people with different IDs are never the same.

    Relatives share addresses, so an address under another name is unclear. Where names are `distinct`,
    one name with a new address is one person.
    """
    matches = Matches()
    unclear = set()

    def one_id(new: Person, old: Person) -> bool:
        return not (new.id and old.id) or _id(new) == _id(old)

    def at_one_address(new: Person, old: Person) -> bool:
        return one_id(new, old) and could_be_one(new, old)

    def namesake(new: Person, old: Person) -> bool:
        moved = bool(new.email and old.email) and fold(new.email or "") != fold(old.email or "")
        return distinct or (one_id(new, old) and not moved)

    steps: tuple[tuple[Callable[[Person], Hashable], Callable[[Person, Person], bool]], ...] = (
        (lambda person: person.id and fold(person.id), one_id),
        (_id, one_id),
        (lambda person: person.email and (fold(person.email), fold(person.name)), one_id),
        (lambda person: person.email and fold(person.email), at_one_address),
        (lambda person: fold(person.name), namesake),
        (lambda person: " ".join(sorted(words(person.name).split())), namesake),
    )
    for key, may_be in steps:
        theirs, ours = _open(listed, existing, matches, key)
        for name, positions in theirs.items():
            if len(positions) * len(ours[name]) > 10_000:
                unclear.update(positions)
                continue
            pairs = [(p, q) for p in positions for q in ours[name] if may_be(listed[p], existing[q])]
            if len({p for p, _ in pairs}) == len({q for _, q in pairs}) == len(pairs):
                matches.found.update(pairs)
            else:
                unclear.update(p for p, _ in pairs)
    for marks in (_id, lambda person: person.email and fold(person.email)):
        theirs, ours = _open(listed, existing, matches, marks)
        for mark, positions in theirs.items():
            unclear.update(
                p for p in positions if any(one_id(listed[p], existing[q]) for q in ours[mark][:100])
            )
    # A nickname is no reason for doubt, but one person's ID beside another's name is.
    unclaimed = _open(listed, existing, matches, lambda person: fold(person.name))[1]
    for p, q in list(matches.found.items()):
        if unclaimed[fold(listed[p].name)] and not could_be_one(listed[p], existing[q]):
            unclear.add(p)
            matches.likely[p] = [matches.found.pop(p)]
    matches.loose = [p for p, q in matches.found.items() if _differ(listed[p], existing[q])]
    matches.unclear = sorted(unclear - matches.found.keys())
    return matches


def look_alikes(
    listed: Sequence[Item | Person], existing: Sequence[Item | Person], matches: Matches
) -> dict[int, list[int]]:
    """For names that matched nothing, the unmatched ones of which they may be another spelling."""
    theirs, ours = _open(listed, existing, matches, lambda record: fold(record.name)[:80])
    if len(theirs) * len(ours) > MOST_COMPARED:
        return {}
    found: dict[int, list[int]] = {}
    for name, positions in theirs.items():
        close = get_close_matches(name, ours, n=5, cutoff=0.8)
        close += [other for other in ours if f" {other} " in f" {name} " or f" {name} " in f" {other} "][:5]
        # “Box 1” and “Box 2” are alike, but no slip.
        slips = [
            other for other in dict.fromkeys(close) if re.findall(r"\d+", other) == re.findall(r"\d+", name)
        ]
        found |= {position: [at for other in slips for at in ours[other]] for position in positions if slips}
    return found


def could_be_one(one: Person, other: Person) -> bool:
    """Whether two names could be one person's: “W. Li” and “Li, Wei”, but not “Ana Li” and “Wei Li”."""
    if not (_is_named(one) and _is_named(other)):
        return True
    fewer, more = sorted((words(person.name).split() for person in (one, other)), key=len)
    for word in sorted(fewer, key=len, reverse=True):
        fitting = [whole for whole in more if whole == word] or [
            whole for whole in more if min(len(word), len(whole)) == 1 and word[0] == whole[0]
        ]
        if not fitting:
            return False
        more.remove(fitting[0])
    return True


def _is_named(person: Person) -> bool:
    return person.name not in ("", person.email, person.id)


def _differ(one: Person, other: Person) -> bool:
    return _is_named(one) and fold(one.name) != fold(other.name)


def _id(person: Person) -> str:
    return fold(person.id or "").lstrip("0")  # a spreadsheet drops leading zeros


def _open(
    listed: Sequence, existing: Sequence, matches: Matches, key: Callable[[Any], Key]
) -> tuple[dict[Key, list[int]], dict[Key, list[int]]]:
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
