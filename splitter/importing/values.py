"""Values: whose they are, which items they are for, and who is passed over."""

from __future__ import annotations

from copy import copy
from decimal import Decimal
from functools import cache
from typing import Any

from splitter.models import Item, Member, Rating
from splitter.models.item import LARGEST_VALUE, VALUE_PLACES
from splitter.tables import Person
from splitter.tables.matching import match_items
from splitter.tables.reading import quote, some
from splitter.text.lists import count
from splitter.text.numbers import plain

from .items import as_listed, item_fields, new_item
from .people import check_people, find_members, member_fields, new_member
from .plan import Line, Plan, differences

SHOWN_PEOPLE, SHOWN_ITEMS = 12, 8
KEPT = (
    "Some answers differ from the loads, tiers, groups or shares that you set, and yours were kept. "
    "An answer can only lower a load. To change them, import the table as a list of people."
)


def plan_values(plan: Plan) -> None:
    reading = plan.reading
    if "timetable" in plan.split.kind.features and not plan.items:
        plan.refuse(None, "This round has no sections yet. Import the timetable first, and then the ratings.")
        return
    if not reading.values or any(question.option == "rows" for question in reading.questions):
        return
    items = _items(plan)
    members = _members(plan, list(items))
    plan.rated = list(items.values())
    storable = cache(lambda value: _storable(plan, value))
    for position, member in members.items():
        plan.values.append((member, [storable(reading.values[position][column]) for column in items]))
    if not (items and members) and reading.settled:
        plan.refuse(None, "None of the table's values can be used: see what matched nothing, below.")
    check_people(plan)
    if reading.settled:
        _show_a_corner(plan)


def _items(plan: Plan) -> dict[int, Item]:
    """The item for each position in the table that is used."""
    listed, courses = plan.reading.items, "timetable" in plan.split.kind.features
    found = plan.pair(listed, plan.items, match_items(listed, as_listed(plan.items), courses), offer=True)
    if strangers := [position for position in range(len(listed)) if position not in found]:
        names = some([quote(listed[position].name) for position in strangers], 40)
        wish = "leave" if courses else plan.wishes.new_items or ("" if plan.items else "add")
        if not wish:
            choices = [("add", "add them to the split"), ("leave", "leave their values out")]
            plan.reading.ask("new_items", f"The table has things that this split lacks: {names}.", choices)
        elif wish == "add":
            found |= {position: new_item(plan, item_fields(plan, listed[position])) for position in strangers}
            plan.unmatched.append(f"New things, which will be added: {names}.")
        else:
            where = "the timetable" if courses else "this split"
            plan.unmatched.append(
                f"Not in {where}, so their values are left out ({len(strangers):,}): {names}."
            )
    if any(item.pk and listed[at].quantity not in (None, item.quantity) for at, item in found.items()):
        plan.reading.note("The table's quantities differ from the split's, which were kept.")
    if aside := [quote(item.name) for item in found.values() if not _is_rated(item)]:
        plan.unmatched.append(
            f"Not rated here, being bid for, set aside, for sale or part of a set: {some(aside)}."
        )
    named = {item.pk for item in found.values()}
    if absent := [quote(item.name) for item in plan.items if item.pk not in named and _is_rated(item)]:
        effect = "Nobody is placed in one unrated" if courses else "People will be asked to rate them"
        plan.unmatched.append(f"The table has no values for {some(absent)}. {effect}.")
    return {position: item for position, item in sorted(found.items()) if _is_rated(item)}


def _members(plan: Plan, columns: list[int]) -> dict[int, Member]:
    """The member for each position in the table that is used."""
    reading, listed = plan.reading, plan.reading.people
    found = find_members(plan, listed, offer=True)
    # An empty row is someone who has not answered, not someone who wants nothing.
    blank = {at for at, row in enumerate(reading.values) if all(row[column] is None for column in columns)}
    if blank and columns and not reading.faults and not reading.questions:
        plan.unmatched.append(
            f"No values that can be used are given for {some([listed[at].name for at in sorted(blank)])}."
        )
    raters = set(
        Rating.objects.filter(member__split=plan.split).values_list("member_id", flat=True).distinct()
    )
    protected = set(plan.split.members.with_own_word().values_list("pk", flat=True))
    theirs = {at for at, member in found.items() if member.pk in protected}
    if names := some([found[at].name for at in sorted(theirs - blank)]):
        plan.unmatched.append(
            f"Passed over, as they have rated for themselves, confirmed their values or withdrawn: {names}."
        )
    members = {at: member for at, member in found.items() if at not in blank | theirs}
    if replaced := [member.name for member in members.values() if member.pk in raters]:
        reading.note(f"This replaces values that were imported before, for {some(replaced)}.")
    for at, member in members.items():
        _take_answers(plan, member, listed[at])
    if strangers := [at for at in range(len(listed)) if at not in found and at not in blank]:
        who = f"{count(len(strangers), 'person', 'people')}: {some([listed[at].name for at in strangers])}"
        on, where = ("on", "the roster") if "roster" in plan.split.kind.features else ("in", "this split")
        wish = plan.wishes.new_people or ("" if plan.members else "add")
        if not wish:
            choices = [("add", f"add them to {where}"), ("leave", "leave their values out")]
            reading.ask("new_people", f"The table has people who are not {on} {where} ({who}).", choices)
        elif wish == "add":
            members |= {at: _newcomer(plan, listed[at]) for at in strangers}
            plan.unmatched.append(f"Not {on} {where} yet, and will be added ({who}).")
        else:
            plan.unmatched.append(f"Not {on} {where}, so their values are left out ({who}).")
    named = {member.pk for member in found.values()}
    if absent := [member.name for member in plan.members if member.pk not in named]:
        plan.unmatched.append(f"In this split but not in the table ({len(absent):,}): {some(absent)}.")
    return dict(sorted(members.items()))


def _take_answers(plan: Plan, member: Member, person: Person) -> None:
    """A table of values holds members' answers, and those never change what the organiser set."""
    fields = member_fields(plan, person)
    taken = _own_limit(plan, member, fields.pop("limit", None))
    if not member.share:
        taken["share"] = fields.pop("share", None)
    if member.claimed_at and member.own_limit is not None:  # they may have chosen it here
        taken.pop("own_limit", None)
    if differences(member, {name: fields.get(name) for name in ("tier", "groups", "share")}):
        plan.reading.note(KEPT)
    if changes := differences(member, taken):
        plan.member_changes[member.pk] = changes


def _newcomer(plan: Plan, person: Person) -> Member:
    """The first survey of a round can stand in for its roster. After that, nobody names their own tier."""
    fields = member_fields(plan, person)
    if plan.members:
        fields |= _own_limit(plan, Member(), fields.pop("limit", None))
        if fields.pop("tier", None) is not None:
            plan.reading.note(KEPT)
    return new_member(plan, fields)


def _own_limit(plan: Plan, member: Member, asked: int | None) -> dict[str, Any]:
    allowed = member.allowed_load(plan.split)
    if asked is not None and asked > allowed:
        plan.reading.note(KEPT)
    if asked is None or (asked >= allowed and member.own_limit is None):
        return {}
    return {"own_limit": asked}


def _is_rated(item: Item) -> bool:
    return not (item.is_set_aside or item.mark == Item.Mark.VALUABLE)


def _storable(plan: Plan, value: Decimal | None) -> Decimal | None:
    if value is None:
        return None
    stored = round(min(value, LARGEST_VALUE), VALUE_PLACES)
    if value > LARGEST_VALUE or (value and not stored):
        plan.refuse(None, f"{value:f} is outside 0.0001 to 99 billion. Rescale it: only proportions count.")
    elif stored != value:
        plan.reading.note(f"Values were rounded to {VALUE_PLACES} decimal places.")
    return stored


def _show_a_corner(plan: Plan) -> None:
    shown = plan.values[:SHOWN_PEOPLE]
    wanted = [at for at in range(len(plan.rated)) if any(row[at] for _, row in shown)]
    columns = (wanted if len(plan.rated) > SHOWN_ITEMS and wanted else range(len(plan.rated)))[:SHOWN_ITEMS]
    loads = ["Load"] if "roster" in plan.split.kind.features else []
    plan.header = ["Person", *loads, *(plan.rated[at].name for at in columns)]
    for member, row in shown:
        after = copy(member)
        vars(after).update(plan.member_changes.get(member.pk, {}))
        load = [after.load(plan.split)] if loads else []
        plan.lines.append(Line([member.name, *load, *(plain(row[at] or 0) for at in columns)]))
