"""Students' loads, tiers and groups."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter.core import history, lifecycle, people, rules
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.core.ratings import lock_for_rating
from splitter.core.standing import is_open
from splitter.models import Member, Split
from splitter.text.readers import number

MOST_LOAD, MOST_CREDITS = 50, 240


@transaction.atomic
def add_student(split: Split, student: Member) -> None:
    """After publishing they are a latecomer, who may rate at once and is seated by the next revision."""
    locked = lock(split.pk)
    _require_free_id(locked, student.external_id)
    if locked.published_id is None:
        people.add_members(split, [student])
        return
    rules.require(rules.amend(locked))
    student.is_late = True
    people.enrol(locked, [student])
    lifecycle.note_amendment(locked)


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
    ids = [pk for pk, groups in split.members.values_list("pk", "groups") if not is_open([group], groups)]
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


@lifecycle.changes
def set_default_credits(split: Split, credits: Decimal | None) -> None:
    """With None, loads count sections again. Each student's limits of both kinds are kept."""
    if credits != split.default_credits and not split.is_preparing:
        code, new = (
            ("roster.sections", split.default_limit) if credits is None else ("roster.credits", credits)
        )
        history.record(split, code, new=history.figure(new))
    split.default_credits = credits
    split.save(update_fields=["default_credits"])


@transaction.atomic
def lower_own_load(student: Member, load: Decimal) -> None:
    split = lock_for_rating(student)
    student.refresh_from_db(fields=["limit", "credit_limit"])
    allowed = student.allowed_load(split)
    if load > allowed:
        raise Refused(_most_allowed(split, plural_form(allowed)) % {"count": number(allowed)})
    if load % 1 and not split.counts_credits:
        raise Refused(_("Choose a whole number of sections."))
    field = "own_credits" if split.counts_credits else "own_limit"
    Member.objects.filter(pk=student.pk).update(**{field: None if load == allowed else load})


def _most_allowed(split: Split, form: int) -> str:
    if split.counts_credits:
        return ngettext(
            "You may take at most %(count)s credit. Only the organiser can raise that.",
            "You may take at most %(count)s credits. Only the organiser can raise that.",
            form,
        )
    return ngettext(
        "You may take at most %(count)s section. Only the organiser can raise that.",
        "You may take at most %(count)s sections. Only the organiser can raise that.",
        form,
    )


def plural_form(load: int | Decimal) -> int:
    """A whole number that takes the same plural. Like 0, 1.5 is singular in French and plural in English."""
    return 0 if load < 2 and load % 1 else int(load)


def _require_free_id(split: Split, identifier: str) -> None:
    if identifier and (holder := split.members.filter(external_id=identifier).first()):
        raise Refused(
            _("%(name)s already has the ID %(identifier)s.") % {"name": holder.name, "identifier": identifier}
        )


def _named(changes: Mapping[str, Any]) -> list[history.Phrase]:
    return [history.phrase(f"roster.{name}") for name in changes]
