"""Filters for the pages of a course round."""

from __future__ import annotations

from decimal import Decimal

from django import template
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter.core.outcome import entry_in
from splitter.models import Item, Member, Run, Split
from splitter.seats.labs import Labs, lectures_wanted
from splitter.seats.roster import MOST_LOAD, plural_form
from splitter.text.readers import number, percent

from . import reasons, section_rules, week
from .published import published

register = template.Library()
register.filter("times", week.in_words)
register.filter("room", week.shared_room)
register.filter("rated_by", reasons.rating_in_words)
register.filter("load", Member.load)
register.filter("allowed_load", Member.allowed_load)
register.filter("plural_form", plural_form)
register.filter("credits", section_rules.credits_in_words)
register.simple_tag(lectures_wanted)


def _labs(context: template.Context) -> Labs:
    """Read once for a page, however many sections it shows."""
    split = context["split"]
    if not hasattr(split, "labs"):
        split.labs = Labs(list(split.items.all()))
    return split.labs


@register.simple_tag(takes_context=True)
def rules_of(context: template.Context, section: Item) -> list[str]:
    known = _labs(context).by_number if section.lectures else {}
    return section_rules.rules_in_words(
        section, [known[number] for number in section.lectures if number in known]
    )


@register.simple_tag(takes_context=True)
def labs_of(context: template.Context, lecture: Item) -> int:
    return sum(map(len, _labs(context).of(lecture)))


@register.simple_tag(takes_context=True)
def credits_with_labs(context: template.Context, lecture: Item) -> Decimal:
    return _labs(context).credits_of(lecture)


@register.simple_tag(takes_context=True)
def credits_wanted(context: template.Context, student: Member) -> Decimal:
    labs, wanted = _labs(context), set(student.ratings.filter(value__gt=0).values_list("item", flat=True))
    return sum((labs.credits_of(s) for s in labs.sections if s.pk in wanted and not s.lectures), Decimal(0))


@register.simple_tag(takes_context=True)
def required_of(context: template.Context, student: Member) -> list[Item]:
    return [s for s in _labs(context).sections if s.number in student.required] if student.required else []


@register.simple_tag(takes_context=True)
def is_held(context: template.Context, section: Item) -> bool:
    split, student = context["split"], context["member"]
    if not hasattr(student, "held"):
        entry = entry_in(split.published_id or 0, student)
        outcome = entry and published(split)
        student.held = (
            {outcome.sections[i].pk for i in outcome.allocation[entry.position]} if entry and outcome else ()
        )
    return section.pk in student.held


@register.simple_tag
def has_unused_credits(split: Split) -> bool:
    return not split.counts_credits and split.items.filter(credits__gt=0).exists()


@register.filter
def loads_open_to(student: Member, split: Split) -> range:
    return range(min(int(student.allowed_load(split)), MOST_LOAD), 0, -1)


@register.filter
def seats(count: int) -> str:
    return ngettext("%(count)s seat", "%(count)s seats", count) % {"count": number(count)}


@register.filter
def sections(count: int) -> str:
    return ngettext("%(count)s section", "%(count)s sections", count) % {"count": number(count)}


@register.filter
def named(run: Run) -> str:
    if run.repair:
        return _("Revision %(number)s") % {"number": run.revision}
    return _("Draft %(number)s") % {"number": run.number}


@register.filter
def labelled(run: Run) -> str:
    """Only a draft can have a label."""
    if not run.label:
        return named(run)
    return _("Draft %(number)s: %(label)s") % {"number": run.number, "label": run.label}


@register.filter
def out_of(part: int, whole: int) -> str:
    # Translators: two numbers, as in “12 of 48”.
    return _("%(part)s of %(whole)s") % {"part": number(part), "whole": number(whole)}


@register.filter
def percent_of(part: int, whole: int) -> str:
    """Never 0% for some, nor 100% for less than all."""
    if not whole:
        return "–"
    rounded = (200 * part + whole) // (2 * whole)
    if 0 < part < whole and rounded in (0, 100):
        text = _("over %(percent)s") if rounded else _("under %(percent)s")
        return text % {"percent": percent(99 if rounded else 1)}
    return percent(rounded)
