"""A section's rules in words, and typed ones read back."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter import tables
from splitter.models import Item
from splitter.seats.demand import Spellings
from splitter.seats.labs import Labs
from splitter.seats.roster import plural_form
from splitter.tables.matching import match_items
from splitter.text.lists import listing
from splitter.text.names import tidy
from splitter.text.readers import number


def credits_in_words(credits: Decimal) -> str:
    return ngettext("%(count)s credit", "%(count)s credits", plural_form(credits)) % {
        "count": number(credits)
    }


def rules_in_words(section: Item, lectures: Sequence[object]) -> list[str]:
    found = [] if section.credits is None else [credits_in_words(section.credits)]
    if section.lectures:
        # Translators: the kind is the organiser’s own word, such as “tutorial”.
        text = _("%(kind)s of %(lectures)s") if section.component else _("lab of %(lectures)s")
        found.append(text % {"kind": section.component, "lectures": listing(lectures) or "–"})
    if section.least > 1:
        found.append(_("runs with at least %(least)s") % {"least": section.least})
    for group, seats in section.reserved.items():
        found.append(_("%(seats)s reserved for %(group)s") % {"seats": seats, "group": group})
    if section.pool and section.pool_seats is not None:
        found.append(_("shares %(seats)s seats with its cross-listing") % {"seats": section.pool_seats})
    return found


def reserved_in_words(reserved: Mapping[str, int]) -> str:
    return "; ".join(f"{group}: {seats}" for group, seats in reserved.items())


def parse_reserved(text: str, groups: Spellings) -> dict[str, int]:
    reserved = {}
    for part in filter(None, map(tidy, re.split(r"[;\n]|(?<=\d),", text))):
        match = re.fullmatch(r"([^:]{1,100}?) ?: ?([0-9]{1,5})", part)
        if not match:
            raise ValidationError(
                _("Write “%(typed)s” as a group, a colon and a number, like Year 1: 10.")
                % {"typed": part[:60]}
            )
        if not groups.knows(match[1]):
            raise ValidationError(_("No student is in the group “%(group)s”.") % {"group": match[1]})
        if groups.of(match[1]) in reserved:
            raise ValidationError(_("“%(group)s” is given twice.") % {"group": match[1]})
        reserved[groups.of(match[1])] = int(match[2])
    return {group: seats for group, seats in reserved.items() if seats}


def required_among(labs: Labs, names: Sequence[str]) -> list[int]:
    """The numbers of the sections so named, if a student can hold them together."""
    by_id = {section.external_id: section.name for section in labs.sections if section.external_id}
    listed = [tables.Item(by_id.get(name, name)) for name in names]
    found = match_items(listed, [tables.Item(section.name) for section in labs.sections], sections=True).found
    if unknown := [name for at, name in enumerate(names) if at not in found]:
        raise ValidationError(_("The timetable has no section “%(name)s”.") % {"name": unknown[0][:80]})
    chosen = [labs.sections[at] for at in found.values()]
    if fault := labs.fault_in(chosen):
        raise ValidationError(fault)
    return sorted(section.number for section in chosen)
