"""Changes to a published round. They wait, unseen by students, until their revision is published."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.core import history, items, lifecycle, rules, withdrawal
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.models import Item, Member, Split
from splitter.models.seats import Amendment
from splitter.text.names import name_key

from .clashes import Clashes, Pair, pair
from .figures import Figures
from .labs import Labs
from .obstacles import overfull

AMENDABLE = ("quantity", "meetings", "location", "reserved", "pool_seats")


class Amended:
    """The round as it will be."""

    def __init__(self, split: Split) -> None:
        self.split = split
        self.waiting = list(
            Amendment.objects.filter(run=split.published_id or 0).select_related("item", "member")
        )

    @cached_property
    def sections(self) -> list[Item]:
        fields = {amendment.item_id: amendment.fields for amendment in self.waiting}
        sections = list(self.split.items.all())
        for section in sections:
            vars(section).update(fields.get(section.pk, {}))
        return sections

    def student(self, student: Member) -> Member:
        fields: dict[str, Any] = next((one.fields for one in self.waiting if one.member_id == student.pk), {})
        for name, value in fields.items():
            setattr(student, name, Decimal(value) if name == "credit_limit" and value else value)
        return student

    def changes_load_of(self, student_id: int | None) -> bool:
        return any(
            one.member_id == student_id and {"limit", "credit_limit"} & one.fields.keys()
            for one in self.waiting
        )

    def causes(self) -> list[history.Phrase]:
        found = [cause_of(self.split, one.item, one.fields) for one in self.waiting if one.item]
        moves = sum(one.member_id is not None for one in self.waiting)
        return found + [history.phrase("cause.moves", count=moves)] * bool(moves)

    @cached_property
    def held(self) -> dict[int | None, list[Item]]:
        """Each student's sections in the published run, by their id."""
        assert self.split.published is not None
        figures = Figures(self.split.published)
        by_id = {section.pk: section for section in self.sections}
        return {s.id: [by_id[figures.fills[index].id] for index in s.sections] for s in figures.placed}


def cause_of(split: Split, section: Item, fields: Mapping[str, Any]) -> history.Phrase:
    if fields.get("quantity") == 0:
        return history.phrase("cause.cancelled", name=section.name)
    changes = [items.describe(split, section, name, to) for name, to in fields.items()]
    return history.phrase("item.changes", name=section.name, changes=changes)


@transaction.atomic
def amend_sections(split: Split, changes: Mapping[int, Mapping[str, Any]]) -> None:
    """By id. A field that is given its published value again is no longer a change."""
    locked = _lock(split)
    sections, wanted = locked.items.in_bulk(), {pk: dict(fields) for pk, fields in changes.items()}
    for pk, fields in changes.items():
        for other in sections.values() if sections[pk].pool and "pool_seats" in fields else ():
            if name_key(other.pool) == name_key(sections[pk].pool):
                wanted.setdefault(other.pk, {})["pool_seats"] = fields["pool_seats"]
    for pk, fields in wanted.items():
        _amend(locked, "item", sections[pk], {name: to for name, to in fields.items() if name in AMENDABLE})


@transaction.atomic
def move(split: Split, student: Member, into: Collection[int], out_of: Collection[int]) -> None:
    """Put a student into sections and out of others, by number. Nobody else gives up a seat for it."""
    locked = _lock(split)
    amended = Amended(locked)
    labs, now = Labs(amended.sections), amended.student(locked.members.get(pk=student.pk))
    new = [section for section in amended.sections if section.number in into]
    if fault := labs.fault_in(new):
        raise Refused(fault)
    clashing = Clashes(locked, amended.sections).pairs
    kept: list[Item] = []
    for whole in labs.wholes([section for section in amended.sections if section.number in now.required]):
        kept += [] if _excludes(whole, new, clashing) or whole[0].number in out_of else whole
    fields = {
        "required": sorted(section.number for section in (*kept, *new)),
        "barred": sorted({*now.barred, *out_of} - set(into)),
    }
    _amend(locked, "member", locked.members.get(pk=student.pk), fields)
    _require_free_seats(
        Amended(locked), [section for section in new if section not in amended.held.get(student.pk, ())]
    )


@transaction.atomic
def amend_student(split: Split, student: Member, fields: Mapping[str, Any]) -> None:
    """Their load or their tier."""
    locked = _lock(split)
    _amend(locked, "member", locked.members.get(pk=student.pk), fields)


@transaction.atomic
def remove_latecomer(split: Split, student_id: int) -> None:
    """Only one whom no published revision has counted."""
    locked = _lock(split)
    for student in locked.members.filter(pk=student_id, is_late=True):
        if student.entries.filter(run=locked.published_id).exists():
            raise Refused(_("They have been given sections. Take them out of those instead."))
        withdrawal.erase_values(student)
        student.links.update(member=None, ended="ended.removed")
        student.delete()
        history.record(locked, "member.removed", student.name)
        lifecycle.note_amendment(locked)


@transaction.atomic
def take_back(split: Split, amendment_id: int) -> None:
    locked = _lock(split)
    if Amendment.objects.filter(run=locked.published_id or 0, pk=amendment_id).delete()[0]:
        lifecycle.note_amendment(locked)


def require_room_for_moves(amended: Amended) -> None:
    """Seats that were free when a student was moved may have been taken away since."""
    placed = [(one.member_id, one.fields.get("required", ())) for one in amended.waiting if one.member_id]
    new = {
        section
        for pk, numbers in placed
        for section in amended.sections
        if section.number in numbers and section.quantity and section not in amended.held.get(pk, ())
    }
    _require_free_seats(amended, new)


def _require_free_seats(amended: Amended, new: Collection[Item]) -> None:
    moved = {one.member_id: one.fields for one in amended.waiting if one.member_id}
    labs, taken = Labs(amended.sections), Counter[int]()
    clashing = Clashes(amended.split, amended.sections).pairs
    for pk in {*amended.held, *moved} - {None}:
        fields = moved.get(pk or 0, {})
        placed = [labs.by_number[number] for number in fields.get("required", ()) if number in labs.by_number]
        stays = (
            whole
            for whole in labs.wholes(amended.held.get(pk, []))
            if whole[0].number not in fields.get("barred", ()) and not _excludes(whole, placed, clashing)
        )
        taken.update({section.pk for section in chain(placed, *stays)})
    pools = {name_key(section.pool) for section in new} - {""}
    near = [section for section in amended.sections if section in new or name_key(section.pool) in pools]
    if full := overfull(near, taken):
        raise Refused(
            _("“%(name)s” has no free seat. Give it another, or take someone out, first.") % {"name": full}
        )


def _excludes(these: Collection[Item], those: Collection[Item], clashing: set[Pair]) -> bool:
    return any(one == other or pair(one.pk, other.pk) in clashing for one in these for other in those)


def _lock(split: Split) -> Split:
    locked = lock(split.pk)
    rules.require(rules.amend(locked))
    return locked


def _amend(split: Split, what: str, row: Item | Member, fields: Mapping[str, Any]) -> None:
    earlier = Amendment.objects.filter(run=split.published_id or 0, **{what: row})
    merged = {**next((one.fields for one in earlier), {}), **fields}
    earlier.delete()
    changed = {name: to for name, to in merged.items() if getattr(row, name) != to}
    if changed := {name: str(to) if isinstance(to, Decimal) else to for name, to in changed.items()}:
        Amendment.objects.create(run_id=split.published_id or 0, fields=changed, **{what: row})
    lifecycle.note_amendment(split)
