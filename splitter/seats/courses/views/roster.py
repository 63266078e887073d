"""The registrar's list of students."""

from __future__ import annotations

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.http import require_http_methods

from splitter.models import Member, Split
from splitter.seats import amendments, roster
from splitter.seats.amendments import Amended
from splitter.seats.courses.forms.roster import CreditsForm, DefaultLoadForm, GroupForm, StudentForm
from splitter.seats.demand import Demand, groups_of
from splitter.seats.labs import Labs
from splitter.text.names import name_key
from splitter.text.numbers import plain
from splitter.text.readers import number
from splitter.web.access import Viewer, page, refusals_on
from splitter.web.views.shared import last_run

from .registrar import for_registrar

PAGE = 50
FILTERS = {
    "": gettext_lazy("Everyone"),
    "unfinished": gettext_lazy("Not finished"),
    "left_out": gettext_lazy("Not in the latest draft"),
    "unopened": gettext_lazy("Link not opened"),
    "stuck": gettext_lazy("No possible section"),
}
form_page = require_http_methods(["GET", "HEAD", "POST"])


@form_page
@for_registrar
def students(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, groups = viewer.split, groups_of(viewer.split)
    default = DefaultLoadForm(
        request.POST if "default_load" in request.POST else None,
        initial={"default_load": split.default_limit},
    )
    credits = CreditsForm(
        request.POST if "default_credits" in request.POST else None,
        initial={"default_credits": None if split.default_credits is None else plain(split.default_credits)},
    )
    if credits.is_valid():
        with refusals_on(credits):
            roster.set_default_credits(split, credits.cleaned_data["default_credits"])
            messages.success(request, _("That is saved."))
            return redirect(viewer.url("students"))
    by_group = GroupForm(split, groups, request.POST if "group" in request.POST else None)
    if default.is_valid():
        with refusals_on(default):
            roster.set_default_load(split, load := default.cleaned_data["default_load"])
            text = ngettext(
                "The default load is %(count)s section.", "The default load is %(count)s sections.", load
            )
            messages.success(request, text % {"count": load})
            return redirect(viewer.url("students"))
    if by_group.is_valid():
        with refusals_on(by_group):
            changed = roster.edit_group(split, by_group.cleaned_data["group"], by_group.changes())
            text = ngettext("Saved for %(count)s student.", "Saved for %(count)s students.", changed)
            messages.success(request, text % {"count": number(changed)})
            return redirect(viewer.url("students"))
    search, show = request.GET.get("q", "").strip(), request.GET.get("show", "")
    found = [(student, note) for student, note in _shown(split, show) if _matches(student, name_key(search))]
    context = {
        "rows": Paginator(found, PAGE).get_page(request.GET.get("page")),
        "total": split.members.count(),
        "search": search,
        "show": show,
        "filters": FILTERS.items(),
        "default": default,
        "credits": credits if split.counts_credits or split.items.exclude(credits=None).exists() else None,
        "by_group": by_group if groups else None,
    }
    return page(request, viewer, "seats/courses/students.html", context)


@form_page
@for_registrar
def student(request: HttpRequest, viewer: Viewer, member: int | None = None) -> HttpResponse:
    split = viewer.split
    person = None if member is None else get_object_or_404(split.members, pk=member)
    if person and split.published_id:
        person = Amended(split).student(person)
    form = StudentForm(split, person, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form):
            if person and split.published_id:
                amendments.amend_student(split, person, form.cleaned_data)
                return redirect(viewer.url("changes"))
            if person:
                roster.edit_student(person, form.cleaned_data)
            else:
                roster.add_student(split, person := Member(**form.cleaned_data))
            messages.success(request, _("Saved %(name)s.") % {"name": person.name})
            return redirect(
                viewer.url("student", person.pk) if split.published_id else viewer.url("students")
            )
    context: dict[str, object] = {"person": person if member else None, "form": form}
    if member and person and split.published_id:
        amended = Amended(split)
        labs = Labs(amended.sections)
        context |= {
            "wholes": labs.wholes(amended.held.get(person.pk, [])),
            "ways": [
                way
                for s in labs.sections
                if not s.lectures
                for way in labs.ways(s)
                if all(p.quantity for p in way)
            ],
            "barred": [section for section in labs.sections if section.number in person.barred],
            "waiting": next((one for one in amended.waiting if one.member_id == person.pk), None),
        }
    return page(request, viewer, "seats/courses/student.html", context)


def _shown(split: Split, show: str) -> list[tuple[Member, str]]:
    if show == "stuck":
        return Demand(split).stuck
    if show == "left_out" and (run := split.published or last_run(split)):
        return [(student, "") for student in run.left_out().present()]
    narrowed = {
        "unfinished": split.members.unfinished(),
        "unopened": split.members.present().filter(claimed_at=None),
    }
    return [(student, "") for student in narrowed.get(show, split.members.all())]


def _matches(student: Member, search: str) -> bool:
    """In Python, since SQLite ignores case for ASCII letters only."""
    if not search:
        return True
    return search in name_key(" ".join([student.name, student.external_id, student.email, *student.groups]))
