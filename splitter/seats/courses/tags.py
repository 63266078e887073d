"""Filters for the pages of a course round."""

from __future__ import annotations

from django import template

from splitter.models import Member, Split
from splitter.seats.roster import MOST_LOAD

from . import reasons, week

register = template.Library()
register.filter("times", week.in_words)
register.filter("room", week.shared_room)
register.filter("rated_by", reasons.rating_in_words)
register.filter("load", Member.load)
register.filter("allowed_load", Member.allowed_load)


@register.filter
def loads_open_to(student: Member, split: Split) -> range:
    return range(min(student.allowed_load(split), MOST_LOAD), 0, -1)


@register.filter
def number(value: int) -> str:
    return f"{value:,}"


@register.filter
def percent_of(part: int, whole: int) -> str:
    """Never 0% for some, nor 100% for less than all."""
    if not whole:
        return "–"
    rounded = (200 * part + whole) // (2 * whole)
    if 0 < part < whole and rounded in (0, 100):
        return "over 99%" if rounded else "under 1%"
    return f"{rounded}%"
