"""Students' loads, tiers and groups."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter.core import history, lifecycle, people
from splitter.core.errors import Refused
from splitter.core.ratings import lock_for_rating
from splitter.models import Member, Split

MOST_LOAD = 50


@lifecycle.changes
def add_student(split: Split, student: Member) -> None:
    _require_free_id(split, student.external_id)
    people.add_members(split, [student])


def edit_student(student: Member, changes: Mapping[str, Any]) -> None:
    with lifecycle.changing(student.split) as locked:
        new = {name: to for name, to in changes.items() if getattr(student, name) != to}
        _require_free_id(locked, new.get("external_id", ""))
        Member.objects.filter(pk=student.pk).update(**new)
        # The old and new values stay out: classmates read this, and might know whom they fit.
        if new and not locked.is_preparing:
            history.record(locked, "roster.student", student.name, fields=_named(new))


@lifecycle.changes
def edit_group(split: Split, group: str, changes: Mapping[str, Any]) -> int:
    """Set the load or the tier of everyone in a group. Returns how many that is."""
    ids = [pk for pk, groups in split.members.values_list("pk", "groups") if group in groups]
    if not ids:
        raise Refused(_("No student is in the group “%(group)s”.") % {"group": group})
    split.members.filter(pk__in=ids).update(**changes)
    if not split.is_preparing:
        history.record(split, "roster.group", fields=_named(changes), count=len(ids))
    return len(ids)


@lifecycle.changes
def set_default_load(split: Split, load: int) -> None:
    if load != split.default_limit and not split.is_preparing:
        history.record(split, "roster.default", old=split.default_limit, new=load)
    split.default_limit = load
    split.save(update_fields=["default_limit"])


@transaction.atomic
def lower_own_load(student: Member, load: int) -> None:
    split = lock_for_rating(student)
    student.refresh_from_db(fields=["limit"])
    allowed = student.allowed_load(split)
    if load > allowed:
        text = ngettext(
            "You may take at most %(most)d section. Only the organiser can raise that.",
            "You may take at most %(most)d sections. Only the organiser can raise that.",
            allowed,
        )
        raise Refused(text % {"most": allowed})
    Member.objects.filter(pk=student.pk).update(own_limit=None if load == allowed else load)


def _require_free_id(split: Split, identifier: str) -> None:
    if identifier and (holder := split.members.filter(external_id=identifier).first()):
        raise Refused(
            _("%(name)s already has the ID %(identifier)s.") % {"name": holder.name, "identifier": identifier}
        )


def _named(changes: Mapping[str, Any]) -> list[history.Phrase]:
    return [history.phrase(f"roster.{name}") for name in changes]
