"""People: who is new, and what changes for the others."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from copy import copy
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext

from splitter.models import Member
from splitter.models.member import shares_of
from splitter.seats.courses.section_rules import required_among
from splitter.seats.labs import Labs
from splitter.seats.roster import MOST_CREDITS, MOST_LOAD
from splitter.tables import Person
from splitter.tables.cells import fold
from splitter.tables.matching import match_people
from splitter.tables.reading import quote, some
from splitter.text import readers
from splitter.text.names import name_key
from splitter.text.readers import share_text

from .pairing import pair
from .plan import Plan, differences, heading, line


def plan_people(plan: Plan) -> None:
    listed, courses = plan.reading.people, "roster" in plan.split.kind.features
    found, labs = find_members(plan, listed), Labs(plan.items)
    shown: tuple[str, ...] = ("name", "external_id", "email", "limit", "tier", "groups")
    if not courses:
        shown = ("name", "email", "share" if plan.split.kind.has_shares else "groups")
    shown += tuple(name for name in ("credit_limit", "required") if courses and plan.reading.has(name))
    plan.header = list(map(heading, shown))
    for position, person in enumerate(listed):
        fields = member_fields(plan, person)
        fields |= _course_terms(plan, person, labs) if courses else {}
        cells = [_shown(person.required if name == "required" else fields.get(name)) for name in shown]
        if member := found.get(position):
            changes = change_member(plan, member, person, fields)
            was = [
                (
                    heading(name),
                    _in_words(name, getattr(member, name), labs),
                    _in_words(name, to, labs),
                )
                for name, to in changes.items()
            ]
            plan.lines.append(line(cells, person.row, was))
        else:
            new_member(plan, fields)
            plan.lines.append(line(cells, person.row, None))
    named = {member.pk for member in found.values()}
    if absent := [member.name for member in plan.members if member.pk not in named]:
        plan.unmatched.append(
            gettext("In this split but not in the table, and kept as they are: %(names)s.")
            % {"names": some(absent)}
        )
    if courses:
        _note_blanks(plan, found)
        _count_credits(plan)
    check_people(plan)


def _course_terms(plan: Plan, person: Person, labs: Labs) -> dict[str, Any]:
    """What only a roster may set, and no survey."""
    credits = person.credit_limit
    if credits is not None and (credits > MOST_CREDITS or credits != round(credits, 2)):
        plan.refuse(
            person.row,
            gettext("A credit limit can be at most %(most)s, with two decimal places.")
            % {"most": MOST_CREDITS},
        )
        credits = None
    try:
        required = required_among(labs, person.required) if person.required else None
    except ValidationError as error:
        plan.refuse(person.row, error.messages[0])
        required = None
    return {"credit_limit": credits, "required": required}


def _note_blanks(plan: Plan, found: dict[int, Member]) -> None:
    for name in filter(plan.reading.has, ("limit", "credit_limit", "tier", "groups", "required")):
        blank = (
            member for at, member in found.items() if getattr(plan.reading.people[at], name) in (None, [])
        )
        if kept := [member.name for member in blank if getattr(member, name) not in (None, [])]:
            what = quote(plan.reading.roles[name])
            plan.reading.doubt(
                gettext(
                    "%(column)s is blank for %(names)s, so nothing changes there. Clear it on a student's "
                    "page."
                )
                % {"column": what, "names": some(kept)}
            )


def _count_credits(plan: Plan) -> None:
    limits = [
        limit for person in plan.reading.people if (limit := person.credit_limit) and limit <= MOST_CREDITS
    ]
    if limits and not plan.split.counts_credits:
        plan.default_credits = round(Counter(limits).most_common(1)[0][0], 2)
        plan.reading.note(
            gettext("Loads will count credits. Whoever has no limit gets the commonest, %(credits)s.")
            % {"credits": readers.number(plan.default_credits)}
        )
    if (limits or plan.split.counts_credits) and plan.reading.has("limit"):
        plan.reading.doubt(
            gettext("Loads count credits here, so numbers of sections are stored but limit nobody.")
        )


def find_members(plan: Plan, listed: Sequence[Person]) -> dict[int, Member]:
    existing = [Person(member.name, member.external_id, member.email) for member in plan.members]
    return pair(
        plan, listed, plan.members, match_people(listed, existing, distinct=not plan.split.kind.anonymous)
    )


def member_fields(plan: Plan, person: Person) -> dict[str, Any]:
    """A person as a row's fields. What the database could not hold is a fault."""
    try:
        if plan.short(person.row, person.email, 254):
            validate_email(person.email)
    except ValidationError:
        plan.refuse(
            person.row,
            gettext("%(email)s is not an address that mail can be sent to.")
            % {"email": quote(person.email or "")},
        )
    fields: dict[str, Any] = {
        "name": plan.name(person.row, person.name),
        "external_id": plan.short(person.row, person.id, 100),
        "email": person.email,
    }
    kind = plan.split.kind
    if kind.has_shares:
        fields["share"] = plan.short(person.row, str(Fraction(person.share)) if person.share else None, 64)
    elif person.share:
        plan.reading.doubt(gettext("Shares were not used: this kind of split has none."))
    if "member_groups" in kind.features:
        groups = (plan.short(person.row, plan.groups.of(group), 100) for group in person.groups)
        fields["groups"] = list(dict.fromkeys(groups)) or None
    elif person.groups:
        plan.reading.doubt(gettext("Groups were not used: this kind of split has none."))
    if "roster" not in kind.features:
        if (person.limit, person.tier, person.credit_limit) != (None,) * 3 or person.required:
            plan.reading.doubt(gettext("Limits and tiers were not used: this kind of split has none."))
        return fields
    limit, cap = person.limit, plan.wishes.cap
    if limit is not None and cap is not None and limit > cap:
        plan.reading.note(gettext("Loads above %(cap)s were lowered to %(cap)s.") % {"cap": cap})
        limit = cap
    if (limit or 0) > MOST_LOAD:
        plan.refuse(
            person.row,
            gettext("A load can be at most %(most)s, not %(limit)s.") % {"most": MOST_LOAD, "limit": limit},
        )
    return fields | {"limit": limit, "tier": person.tier}


def new_member(plan: Plan, fields: dict[str, Any]) -> Member:
    plan.new_members.append(Member(**{name: value for name, value in fields.items() if value is not None}))
    return plan.new_members[-1]


def change_member(plan: Plan, member: Member, person: Person, fields: dict[str, Any]) -> dict[str, Any]:
    changes = differences(member, fields)
    if person.name in (person.email, person.id):
        changes.pop("name", None)
    if fold(person.email or "") == fold(member.email):
        changes.pop("email", None)
    if member.external_id and (person.id or "").lstrip("0") == member.external_id.lstrip("0"):
        changes.pop("external_id", None)
    if member.share and person.share == Fraction(member.share):
        changes.pop("share", None)
    if changes:
        plan.member_changes[member.pk] = changes
    return changes


def check_people(plan: Plan) -> None:
    """Look at the group as it would be: its names must differ, and its shares be as she expects."""
    if plan.split.kind.anonymous:
        return
    after = [copy(member) for member in plan.members]
    for member in after:
        vars(member).update(plan.member_changes.get(member.pk, {}))
    after += plan.new_members
    names = Counter(name_key(member.name) for member in after)
    for name in {name_key(m.name): m.name for m in after if m.name and names[name_key(m.name)] > 1}.values():
        rows = [person.row for person in plan.reading.people if name_key(person.name) == name_key(name)]
        cause = gettext("Two people would be called %(name)s. Add an initial to tell them apart.") % {
            "name": quote(name)
        }
        plan.refuse(rows[-1] if rows else None, cause)
    without = [member.name for member in after if not member.share]
    if 0 < len(without) < len(after):
        plan.unmatched.append(
            gettext("You will still need to set a share for %(names)s.") % {"names": some(without)}
        )
    elif not without and any(person.share for person in plan.reading.people):
        parts = [f"{m.name} {share_text(share)}" for m, share in zip(after, shares_of(after), strict=True)]
        plan.reading.note(gettext("The shares will be %(shares)s.") % {"shares": some(parts, 30)})


def _in_words(field: str, value: Any, labs: Labs) -> str:
    return _shown([labs.by_number[n] for n in value if n in labs.by_number] if field == "required" else value)


def _shown(value: Any) -> str:
    if isinstance(value, Decimal):
        return readers.number(value)
    return ", ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)
