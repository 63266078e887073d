"""A round's rules and its students' terms, as a run stores them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, cast

from splitter.core.standing import Standing, group_key
from splitter.models import Entry, Item, Member, Run, Split
from splitter.models.frozen import SectionRules, StudentTerms
from splitter.text.names import name_key
from splitter.text.numbers import plain

from .clashes import Clashes
from .labs import Labs, said_of_labs
from .offers import Seat, stocks_of, with_kept_seats


def covered(split: Split, members: Sequence[Member]) -> Sequence[Member]:
    """A required section is a student's even if they never answered."""
    placed = split.members.present().exclude(required=[])
    return sorted({*members, *placed}, key=lambda member: member.pk)


def rules_of(split: Split, sections: Sequence[Item]) -> list[SectionRules]:
    """Only what is in force, so that a plain section has none."""
    index = {section.number: at for at, section in enumerate(sections)}
    found = []
    for section in sections:
        rules: dict[str, Any] = {"least": section.least * (section.least > 1), "reserved": section.reserved}
        if split.counts_credits and section.credits is not None:
            rules["credits"] = plain(section.credits)
        rules = {name: value for name, value in rules.items() if value}
        if section.pool and section.pool_seats is not None:
            rules |= {"pool": name_key(section.pool), "pool_seats": section.pool_seats}
        if section.lectures:
            lectures = [index[number] for number in section.lectures if number in index]
            rules |= {"lectures": lectures, "component": name_key(section.component)}
        found.append(cast(SectionRules, rules))
    return found


class Terms:
    """Each student's terms, short of which kind of seat a placement takes."""

    def __init__(self, split: Split, sections: Sequence[Item]) -> None:
        self.split, self.index = split, {section.number: at for at, section in enumerate(sections)}
        self.kept_for = sorted({group for section in sections for group in section.reserved})

    def of(self, student: Member) -> StudentTerms:
        own = set(map(group_key, student.groups))
        terms = {
            "credits": plain(student.load(self.split)) if self.split.counts_credits else "",
            "groups": [group for group in self.kept_for if group_key(group) in own],
            "placed": [[index, ""] for index in self.indices(student.required)],
            "barred": self.indices(student.barred),
        }
        return cast(StudentTerms, {name: value for name, value in terms.items() if value})

    def indices(self, numbers: Iterable[int]) -> list[int]:
        return sorted(self.index[number] for number in numbers if number in self.index)


def freeze(run: Run, items: Sequence[Item], entries: Sequence[Entry]) -> None:
    freeze_terms(run, items, entries)
    seat_the_placed(run, entries, {})


def freeze_terms(run: Run, items: Sequence[Item], entries: Sequence[Entry]) -> None:
    split, labs, terms = run.split, Labs(items), Terms(run.split, items)
    run.conflicts = Clashes(split, items).as_indices()
    for frozen, rules in zip(run.items, rules_of(split, items), strict=True):
        if rules:
            frozen["rules"] = rules
    said, silent = said_of_labs(split), set(Standing(split).silent)
    lab_indices = [at for at, item in enumerate(items) if item.lectures]
    for entry in entries:
        assert entry.member is not None
        assert entry.values is not None
        student = entry.member
        entry.tier, entry.terms = student.tier, terms.of(student)
        entry.limit = None if split.counts_credits else int(student.load(split))
        if student in silent:
            entry.values, entry.terms["unheard"] = [0] * len(items), True
        if lab_indices:
            wanted = [item.pk for item, value in zip(items, entry.values, strict=True) if value]
            suiting = labs.suiting(student, wanted, said[student.pk])
            for at in lab_indices:
                entry.values[at] = int(items[at].pk in suiting)
    if run.repair or any("rules" in item for item in run.items) or any(entry.terms for entry in entries):
        ways = (way for item in items if not item.lectures for way in labs.ways(item))
        offers = (o for way in ways for o in with_kept_seats(run.items, [terms.index[s.number] for s in way]))
        run.seats = {
            "by_credits": split.counts_credits,
            "offers": [list(map(list, offer)) for offer in offers],
        }


def seat_the_placed(run: Run, entries: Sequence[Entry], held: Mapping[int, Sequence[Seat]]) -> None:
    """Give each placement a kind of seat that is free: if possible, one kept for the student's group.

    `held` has the seats of a published run, by position.
    """
    taken = Counter(seat for seats in held.values() for seat in seats)
    for entry in entries:
        had = dict(held.get(entry.position, ()))
        for seat in entry.terms.get("placed", ()):
            index, stocks = seat[0], stocks_of(run.items[seat[0]])
            if had.get(index) in stocks:
                seat[1] = had[index]
                continue
            kinds = [*(group for group in entry.terms.get("groups", ()) if group in stocks), "", *stocks]
            seat[1] = next((group for group in kinds if taken[index, group] < stocks[group]), "")
            taken[index, seat[1]] += 1
