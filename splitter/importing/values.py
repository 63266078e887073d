"""Values: whose they are, which items they are for, and who is passed over."""

from __future__ import annotations

from collections import defaultdict
from copy import copy
from decimal import Decimal
from functools import cache
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext, pgettext

from splitter.models import Item, Member, Rating, Source
from splitter.models.item import LARGEST_VALUE, SMALLEST_VALUE, VALUE_PLACES
from splitter.tables import Person
from splitter.tables.matching import match_items
from splitter.tables.reading import figure, quote, some
from splitter.tables.values.answers import blanks_count_as_zero
from splitter.text import readers

from .items import as_listed, item_fields, new_item
from .pairing import pair
from .people import check_people, find_members, member_fields, new_member
from .plan import Line, Plan, differences
from .rankings import drop_note_on_values, show_orders

Earlier = dict[int, dict[int, Decimal]]  # the values imported before, by member's id and item's id

SHOWN_PEOPLE, SHOWN_ITEMS = 12, 8
KEPT = gettext_noop(
    "Some answers differ from the loads, tiers, groups or shares that you set, and yours were kept. "
    "An answer can only lower a load. To change them, import the table as a list of people."
)


def plan_values(plan: Plan) -> None:
    reading = plan.reading
    if "timetable" in plan.split.kind.features and not plan.items:
        plan.refuse(
            None, _("This round has no sections yet. Import the timetable first, and then the ratings.")
        )
        return
    if "rankings" in plan.split.kind.features:
        drop_note_on_values(plan)
    if not reading.values or any(question.option == "rows" for question in reading.questions):
        return
    items = _items(plan)
    members = _members(plan, list(items))
    plan.rated = list(items.values())
    if reading.ranks == "chosen":  # what nobody chose has no column, but was not ranked either
        named = {item.pk for item in plan.rated}
        plan.rated += [item for item in plan.items if item.pk not in named and _is_rated(item)]
    earlier: Earlier = defaultdict(dict)
    imported = Rating.objects.filter(member__split=plan.split, member__source=Source.IMPORTED)
    for member, item, value in imported.values_list("member", "item", "value"):
        earlier[member][item] = value
    _take_values(plan, list(items), members, earlier)
    if not (items and members) and reading.settled:
        plan.refuse(None, _("None of the table's values can be used: see what matched nothing, below."))
    check_people(plan)
    if reading.settled:
        (show_orders if "rankings" in plan.split.kind.features else _show_a_corner)(plan, earlier)


def _items(plan: Plan) -> dict[int, Item]:
    """The item for each position in the table that is used."""
    listed, courses = plan.reading.items, "timetable" in plan.split.kind.features
    matches = match_items(listed, as_listed(plan.items), courses)
    found = pair(plan, listed, plan.items, matches, many_to_one=plan.reading.ranks == "chosen")
    strangers = [position for position in range(len(listed)) if position not in found]
    _join_spellings(plan, found)
    if strangers:
        names = some([quote(listed[position].name) for position in strangers], 40)
        wish = "leave" if courses else plan.wishes.new_items or ("" if plan.items else "add")
        if not wish:
            choices = [
                ("add", pgettext("answer", "add them to the split")),
                ("leave", pgettext("answer", "leave their values out")),
            ]
            plan.reading.ask(
                "new_items",
                _("The table has things that this split lacks: %(names)s.") % {"names": names},
                choices,
            )
        elif wish == "add":
            found |= {position: new_item(plan, item_fields(plan, listed[position])) for position in strangers}
            plan.unmatched.append(_("New things, which will be added: %(names)s.") % {"names": names})
        else:
            tell = plan.unmatched.append if plan.wishes.new_items else plan.reading.doubt
            tell(
                _("Not in the timetable, so their values are left out (%(count)s): %(names)s.")
                % {"count": readers.number(len(strangers)), "names": names}
                if courses
                else _("Not in this split, so their values are left out (%(count)s): %(names)s.")
                % {"count": readers.number(len(strangers)), "names": names}
            )
    if any(item.pk and listed[at].quantity not in (None, item.quantity) for at, item in found.items()):
        plan.reading.note(_("The table's quantities differ from the split's, which were kept."))
    if aside := [quote(item.name) for item in found.values() if not _is_rated(item)]:
        plan.unmatched.append(
            _("Not rated here, being bid for, set aside, for sale or part of a set: %(names)s.")
            % {"names": some(aside)}
        )
    if labs := [quote(item.name) for item in found.values() if item.lectures]:
        plan.reading.note(
            _("For a lab, a value says only whether it suits: %(names)s.") % {"names": some(labs)}
        )
    named = {item.pk for item in found.values()}
    absent = [quote(i.name) for i in plan.items if i.pk not in named and _is_rated(i) and not i.lectures]
    if absent and plan.reading.ranks != "chosen":
        if "rankings" in plan.split.kind.features:
            text = _("The table has no values for %(names)s. They count as not ranked.") % {
                "names": some(absent)
            }
        elif courses:
            text = _("The table has no values for %(names)s. Nobody is placed in one unrated.") % {
                "names": some(absent)
            }
        else:
            text = _("The table has no values for %(names)s. People will be asked for those.") % {
                "names": some(absent)
            }
        plan.unmatched.append(text)
    return {position: item for position, item in sorted(found.items()) if _is_rated(item)}


def _join_spellings(plan: Plan, found: dict[int, Item]) -> None:
    """Where people typed their choices, one thing can come under several names. Its best place counts."""
    first: dict[Item, int] = {}
    for position, item in list(found.items()):
        if (kept := first.setdefault(item, position)) != position:
            del found[position]
            for row in plan.reading.values:
                row[kept] = max(filter(None, (row[kept], row[position])), default=None)


def _members(plan: Plan, columns: list[int]) -> dict[int, Member]:
    """The member for each position in the table that is used."""
    reading, listed = plan.reading, plan.reading.people
    found = find_members(plan, listed)
    # An empty row is someone who has not answered, not someone who wants nothing.
    blank = {at for at, row in enumerate(reading.values) if all(row[column] is None for column in columns)}
    if blank and columns and not reading.faults and not reading.questions:
        plan.unmatched.append(
            _("No values that can be used are given for %(names)s.")
            % {"names": some([listed[at].name for at in sorted(blank)])}
        )
    protected = set(plan.split.members.with_own_word().values_list("pk", flat=True))
    theirs = {at for at, member in found.items() if member.pk in protected}
    if names := some([found[at].name for at in sorted(theirs - blank)]):
        plan.unmatched.append(
            _(
                "Passed over, as they have rated for themselves, confirmed their values or withdrawn: "
                "%(names)s."
            )
            % {"names": names}
        )
    members = {at: member for at, member in found.items() if at not in blank | theirs}
    for at, member in members.items():
        _take_answers(plan, member, listed[at])
    if strangers := [at for at in range(len(listed)) if at not in found and at not in blank]:
        wish = plan.wishes.new_people or ("" if plan.members else "add")
        roster = "roster" in plan.split.kind.features
        text = _strangers(wish, roster, [listed[at].name for at in strangers])
        if not wish:
            add = (
                ("add", pgettext("answer", "add them to the roster"))
                if roster
                else ("add", pgettext("answer", "add them to this split"))
            )
            reading.ask("new_people", text, [add, ("leave", pgettext("answer", "leave their values out"))])
        else:
            members |= {at: _newcomer(plan, listed[at]) for at in strangers if wish == "add"}
            plan.unmatched.append(text)
    named = {member.pk for member in found.values()}
    if absent := [member.name for member in plan.members if member.pk not in named]:
        plan.unmatched.append(
            _("In this split but not in the table (%(count)s): %(names)s.")
            % {"count": readers.number(len(absent)), "names": some(absent)}
        )
    return dict(sorted(members.items()))


def _strangers(wish: str, roster: bool, names: list[str]) -> str:
    match wish, roster:
        case "", True:
            return ngettext(
                "The table has people who are not on the roster (%(count)s person: %(names)s).",
                "The table has people who are not on the roster (%(count)s people: %(names)s).",
                len(names),
            ) % {"count": readers.number(len(names)), "names": some(names)}
        case "", False:
            return ngettext(
                "The table has people who are not in this split (%(count)s person: %(names)s).",
                "The table has people who are not in this split (%(count)s people: %(names)s).",
                len(names),
            ) % {"count": readers.number(len(names)), "names": some(names)}
        case "add", True:
            return ngettext(
                "Not on the roster yet, and will be added (%(count)s person: %(names)s).",
                "Not on the roster yet, and will be added (%(count)s people: %(names)s).",
                len(names),
            ) % {"count": readers.number(len(names)), "names": some(names)}
        case "add", False:
            return ngettext(
                "Not in this split yet, and will be added (%(count)s person: %(names)s).",
                "Not in this split yet, and will be added (%(count)s people: %(names)s).",
                len(names),
            ) % {"count": readers.number(len(names)), "names": some(names)}
    if roster:
        return ngettext(
            "Not on the roster, so their values are left out (%(count)s person: %(names)s).",
            "Not on the roster, so their values are left out (%(count)s people: %(names)s).",
            len(names),
        ) % {"count": readers.number(len(names)), "names": some(names)}
    return ngettext(
        "Not in this split, so their values are left out (%(count)s person: %(names)s).",
        "Not in this split, so their values are left out (%(count)s people: %(names)s).",
        len(names),
    ) % {"count": readers.number(len(names)), "names": some(names)}


def _take_answers(plan: Plan, member: Member, person: Person) -> None:
    """A table of values holds members' answers, and those never change what the organiser set."""
    fields = member_fields(plan, person)
    taken = _own_limit(plan, member, fields.pop("limit", None))
    if not member.share:
        taken["share"] = fields.pop("share", None)
    if member.claimed_at and member.own_limit is not None:  # they may have chosen it here
        taken.pop("own_limit", None)
    if differences(member, {name: fields.get(name) for name in ("tier", "groups", "share")}):
        plan.reading.note(_(KEPT))
    if changes := differences(member, taken):
        plan.member_changes[member.pk] = changes


def _newcomer(plan: Plan, person: Person) -> Member:
    """The first survey of a round can stand in for its roster. After that, nobody names their own tier."""
    fields = member_fields(plan, person)
    if plan.members:
        fields |= _own_limit(plan, Member(), fields.pop("limit", None))
        if fields.pop("tier", None) is not None:
            plan.reading.note(_(KEPT))
    return new_member(plan, fields)


def _own_limit(plan: Plan, member: Member, asked: int | None) -> dict[str, Any]:
    if plan.split.counts_credits:
        if asked is not None:
            plan.reading.doubt(_("Loads count credits here, so how many courses someone wants was not used."))
        return {}
    allowed = member.allowed_load(plan.split)
    if asked is not None and asked > allowed:
        plan.reading.note(_(KEPT))
    if asked is None or (asked >= allowed and member.own_limit is None):
        return {}
    return {"own_limit": asked}


def _is_rated(item: Item) -> bool:
    return not (item.is_set_aside or item.mark == Item.Mark.VALUABLE)


def _storable(plan: Plan, value: Decimal) -> Decimal:
    stored = round(min(value, LARGEST_VALUE), VALUE_PLACES)
    if value > LARGEST_VALUE or (value and not stored):
        plan.refuse(
            None,
            _("%(value)s is outside %(least)s to 99 billion. Rescale it: only proportions count.")
            % {"value": figure(value), "least": readers.number(SMALLEST_VALUE)},
        )
    elif stored != value:
        plan.reading.note(_("Values were rounded to %(places)s decimal places.") % {"places": VALUE_PLACES})
    return stored


def _take_values(plan: Plan, columns: list[int], members: dict[int, Member], earlier: Earlier) -> None:
    """A blank erases nothing, except in a ranking, which is all or nothing."""
    reading, storable = plan.reading, cache(lambda value: _storable(plan, value))
    position_of = {item.pk: at for at, item in enumerate(plan.rated)}
    erases = bool(reading.ranks) or plan.wishes.blanks == "zero"
    kept = zeroed = 0
    for position, member in members.items():
        row = reading.values[position]
        new = {at: storable(value) for at, column in enumerate(columns) if (value := row[column]) is not None}
        old = {position_of[pk]: value for pk, value in earlier[member.pk].items() if pk in position_of}
        blank = {at for at in old if at not in new and old[at]}
        kept += 0 if erases else len(blank)
        zeros = blank if erases else set()
        if not plan.split.kind.unrated_is_zero:  # where it is, most cells are blank and need no row
            zeros |= set(range(len(plan.rated))) - new.keys() - old.keys()
        zeroed += len(zeros)
        new |= dict.fromkeys(sorted(zeros), Decimal(0))
        if not (member.has_finished and new.items() <= old.items()):
            plan.values.append((member, new))
    if kept:
        reading.note(
            ngettext(
                "A blank cell erases nothing, so %(count)s earlier value stays.",
                "A blank cell erases nothing, so %(count)s earlier values stay.",
                kept,
            )
            % {"count": readers.number(kept)}
        )
    if zeroed and not reading.ranks:
        reading.note(blanks_count_as_zero(zeroed))
    if replaced := [member.name for member, _new in plan.values if earlier[member.pk]]:
        reading.note(
            _("This changes values that were imported before, for %(names)s.") % {"names": some(replaced)}
        )


def _show_a_corner(plan: Plan, earlier: Earlier) -> None:
    """The first people's values, old beside new, and what each wants most."""
    shown = [
        (member, new, {at: old[item.pk] for at, item in enumerate(plan.rated) if item.pk in old})
        for member, new in plan.values[:SHOWN_PEOPLE]
        for old in [earlier[member.pk]]
    ]
    changed = {at for _member, new, old in shown for at in new if new[at] != old.get(at, 0)}
    columns = sorted(sorted(range(len(plan.rated)), key=lambda at: at not in changed)[:SHOWN_ITEMS])
    loads = [pgettext("column", "Load")] if "roster" in plan.split.kind.features else []
    plan.header = [pgettext("column", "Person"), *loads, *(plan.rated[at].name for at in columns)]
    for member, new, old in shown:
        after, values = copy(member), old | new
        vars(after).update(plan.member_changes.get(member.pk, {}))
        load = [readers.number(after.load(plan.split))] if loads else []
        cells = [_old_beside_new(old.get(at), values.get(at, Decimal(0))) for at in columns]
        plan.lines.append(Line([member.name, *load, *cells]))
        if best := max(values.values(), default=0):
            plan.favourites.append(
                (member.name, [plan.rated[at].name for at in sorted(values) if values[at] == best])
            )


def _old_beside_new(old: Decimal | None, new: Decimal) -> str:
    return (
        readers.number(new)
        if old is None or old == new
        else _("%(new)s (was %(old)s)") % {"new": readers.number(new), "old": readers.number(old)}
    )
