"""A student's own load, and what they see once a run is published."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext
from django.views.decorators.http import require_POST, require_safe

from splitter.core import rules
from splitter.core.errors import Refused
from splitter.core.outcome import entry_in
from splitter.models import Entry, Item, Member, Split
from splitter.models.frozen import News
from splitter.seats import revisions, roster
from splitter.seats.courses.calendar_file import CALENDAR_TYPE, calendar_file, dated_meetings
from splitter.seats.courses.forms.roster import OwnLoadForm
from splitter.seats.courses.published import published
from splitter.seats.courses.reasons import missed_by
from splitter.seats.courses.week import Week
from splitter.seats.demand import is_open
from splitter.seats.labs import choose, lectures_wanted
from splitter.text.readers import number
from splitter.web.access import Viewer, for_member, listed_ids, page, posted_ids, posted_number
from splitter.web.views.downloads import attachment

MISSED_SHOWN = 6


def result(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, student = viewer.split, viewer.member
    outcome = published(split)
    entry = entry_in(split.published_id or 0, student)
    context: dict[str, Any] = {"outcome": outcome, "entry": entry, "may_rate": not rules.rate(split, student)}
    if entry is None:
        return page(request, viewer, "seats/courses/left_out.html", context)
    sections = outcome.sections
    held = [sections[index] for index in sorted(outcome.allocation[entry.position])]
    dated = Counter(section.pk for section, _meeting, _days in dated_meetings(held))
    context |= {
        "held": held,
        "lectures": [section for section in held if not section.lectures],
        "credits": sum(section.credits or 0 for section in held),
        "placed": [section for section in held if section.number in student.required],
        "news": [
            {part: [sections[index] for index in indices] for part, indices in _parts(news)}
            for news in reversed(entry.terms.get("news", ()))
        ],
        "week": Week(held),
        "has_calendar": bool(dated),
        "undated": [section for section in held if section.pk not in dated],
        "partly_dated": [section for section in held if 0 < dated[section.pk] < len(section.meetings)],
    }
    if split.late_round:
        context["dropped"] = set(
            student.ratings.filter(item__in=held, value=0).values_list("item", flat=True)
        )
    if entry.is_readable:
        context |= _explanation(student, entry, sections)
    return page(request, viewer, "seats/courses/result.html", context)


def _parts(news: News) -> list[tuple[str, list[int]]]:
    return [("gained", news["gained"]), ("lost", news["lost"]), ("changed", news["changed"])]


@require_safe
@for_member(needs="timetable")
def calendar(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    entry = entry_in(viewer.split.published_id or 0, viewer.member)
    if entry is None:
        raise Http404
    outcome = published(viewer.split)
    held = [outcome.sections[index] for index in sorted(outcome.allocation[entry.position])]
    if not any(dated_meetings(held)):
        raise Refused(_("None of your sections has dates, so there is no calendar file."))
    name = pgettext("file name", "timetable")
    return attachment(calendar_file(viewer.split, held), CALENDAR_TYPE, viewer.split, f"{name}.ics")


@for_member(needs="timetable")
def labs(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, student = viewer.split, viewer.member
    rules.require(rules.rate(split, student))
    if request.method == "POST":
        choose(student, posted_ids(request, "shown"), posted_ids(request, "suits"))
        messages.success(request, _("Your labs are saved."))
        return redirect(viewer.url("finish") if "finish" in request.POST else viewer.url("rate"))
    found = lectures_wanted(split, student, also=listed_ids(request.GET, "lecture"))
    return page(request, viewer, "seats/courses/member/labs.html", {"lectures": found})


@require_POST
@for_member(needs="timetable")
def drop(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    dropped = "keep" not in request.POST
    section = get_object_or_404(viewer.split.items, pk=posted_number(request, "drop" if dropped else "keep"))
    revisions.drop(viewer.member, section, dropped)
    return redirect(viewer.home)


@require_POST
@for_member(needs="timetable")
def own_load(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = OwnLoadForm(request.POST)
    if not form.is_valid():
        raise Refused(_("Choose how many sections you want, from 1 up to your load."))
    roster.lower_own_load(viewer.member, load := form.cleaned_data["load"])
    messages.success(request, _load_saved(viewer.split, roster.plural_form(load)) % {"count": number(load)})
    return redirect(viewer.url("rate"))


def _load_saved(split: Split, form: int) -> str:
    if split.published_id and split.counts_credits:
        return ngettext(
            "You will be given nothing new beyond %(count)s credit. What you have stays yours, unless "
            "you drop it.",
            "You will be given nothing new beyond %(count)s credits. What you have stays yours, unless "
            "you drop it.",
            form,
        )
    if split.published_id:
        return ngettext(
            "You will be given nothing new beyond %(count)s section. What you have stays yours, unless "
            "you drop it.",
            "You will be given nothing new beyond %(count)s sections. What you have stays yours, unless"
            " you drop it.",
            form,
        )
    if split.counts_credits:
        return ngettext(
            "You will get at most %(count)s credit.",
            "You will get at most %(count)s credits.",
            form,
        )
    return ngettext(
        "You will get at most %(count)s section.",
        "You will get at most %(count)s sections.",
        form,
    )


def _explanation(student: Member, entry: Entry, sections: list[Item]) -> dict[str, Any]:
    assert entry.details is not None
    view, missed = entry.details, missed_by(student, entry, sections)
    classmates, own = view["classmates"], Decimal(view["own_total"])
    closest = [case for case in view["closest"] if Decimal(case["worth"])]
    top = max([own, *(Decimal(case["worth"]) for case in closest)]) or 1

    def across(total: Any) -> str:
        return f"{100 * Decimal(total) / top:.2f}%"

    return {
        "view": view,
        "classmates": classmates,
        "own_across": across(own),
        "closest": [
            case | {"across": across(case["worth"]), "rest_across": across(case["without_best"])}
            for case in closest
        ],
        "rated": [
            # Translators: one part of a sum: a rating, and the section that it was given to.
            _("%(rating)s for %(section)s")
            % {"rating": number(Decimal(seat["value"])), "section": sections[seat["item"]]}
            for seat in view["held"]
        ],
        "missed": missed[:MISSED_SHOWN],
        "more_missed": missed[MISSED_SHOWN:],
        "wanted_some": bool(view["missed"] and entry.load),
        "closed": [section for section in sections if not is_open(section, student)],
    }
