"""The registrar's list of sections, and their clashes."""

from __future__ import annotations

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from splitter.core.errors import Refused
from splitter.models import Item
from splitter.seats.clashes import Clashes
from splitter.seats.courses import sections as actions
from splitter.seats.courses.forms.sections import SectionForm, TermForm
from splitter.seats.demand import groups_of
from splitter.tables.meetings import describe, is_dated
from splitter.text.names import name_key
from splitter.text.readers import number
from splitter.web.access import Viewer, page, posted_number, refusals_on

from .registrar import PAGE, for_registrar
from .roster import form_page


@form_page
@for_registrar
def sections(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, groups = viewer.split, groups_of(viewer.split)
    everything, search = list(split.items.all()), request.GET.get("q", "").strip()
    undated = sum(not all(map(is_dated, section.meetings)) for section in everything)
    dates = actions.term_of(everything)
    given = {"first": dates[0], "last": dates[1]} if dates and not undated else {}
    term = TermForm(request.POST if "first" in request.POST else None, initial=given)
    if term.is_valid():
        with refusals_on(term):
            dated = actions.set_term(split, **term.cleaned_data, mend="mend" in request.POST)
            if split.published_id:
                return redirect(viewer.url("changes"))
            text = ngettext(
                "%(count)s section has these dates now.", "%(count)s sections have these dates now.", dated
            )
            messages.success(request, text % {"count": number(dated)})
            return redirect(viewer.url("sections"))
    if "closed" in request.POST:
        _close_ticked(request, viewer, groups)
        return redirect(request.get_full_path())
    context = {
        "rows": Paginator(_found(everything, search), PAGE).get_page(request.GET.get("page")),
        "total": len(everything),
        "seats": sum(section.quantity for section in everything if not section.lectures),
        "undated": undated,
        "dates": given,
        "has_weeks": any("weeks" in meeting for section in everything for meeting in section.meetings),
        "search": search,
        "groups": groups,
        "can_tick": groups and not split.is_closed,
        "term": term,
    }
    return page(request, viewer, "seats/courses/sections.html", context)


@form_page
@for_registrar
def section(request: HttpRequest, viewer: Viewer, item: int | None = None) -> HttpResponse:
    split = viewer.split
    shown = None if item is None else get_object_or_404(split.items, pk=item)
    if split.published_id and not shown:
        raise Refused(_("No section can be added once the result is published."))
    if shown and split.published_id and request.method != "POST":
        return redirect(viewer.url("amend-section", shown.pk))
    form = SectionForm(split, shown, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form):
            actions.save_section(split, shown, form.cleaned_data)
            messages.success(request, _("Saved “%(name)s”.") % {"name": form.cleaned_data["name"]})
            return redirect(viewer.url("sections"))
    context: dict[str, object] = {"section": shown, "form": form}
    if shown:
        everything = list(split.items.all())
        neighbours = Clashes(split, everything).around(shown)
        listed = {shown.pk, *(neighbour.section.pk for neighbour in neighbours)}
        context["labs"] = [other for other in everything if shown.number in other.lectures]
        required = split.members.exclude(required=[]).values_list("name", "required")
        context["placed"] = [name for name, numbers in required if shown.number in numbers]
        context |= {"neighbours": neighbours, "others": [s for s in everything if s.pk not in listed]}
    return page(request, viewer, "seats/courses/section.html", context)


@require_safe
@for_registrar
def clashes(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    everything, search = list(viewer.split.items.all()), request.GET.get("q", "").strip()
    found = Clashes(viewer.split, everything)
    shown = Paginator(_found(everything, search), PAGE).get_page(request.GET.get("page"))
    context = {
        "pairs": len(found.pairs),
        "corrections": found.corrections(),
        "shown": shown,
        "rows": [(s, [near.section for near in found.around(s) if near.clashes]) for s in shown],
        "search": search,
    }
    return page(request, viewer, "seats/courses/clashes.html", context)


@require_POST
@for_registrar
def correct_clash(request: HttpRequest, viewer: Viewer, item: int) -> HttpResponse:
    shown = get_object_or_404(viewer.split.items, pk=item)
    other, clash = posted_number(request, "other"), request.POST.get("clashes") == "yes"
    try:
        messages.success(request, actions.correct_clash(viewer.split, shown.pk, other, clash))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect(viewer.url("clashes") if "from_list" in request.POST else viewer.url("section", item))


def _close_ticked(request: HttpRequest, viewer: Viewer, groups: list[str]) -> None:
    ids = [int(pk) for pk in request.POST.getlist("section") if pk.isdecimal() and len(pk) < 16]
    group, closed = request.POST.get("group", ""), request.POST["closed"] == "yes"
    if not ids or group not in groups:
        messages.error(request, _("Tick at least one section, and choose a group."))
        return
    changed = actions.set_closed(viewer.split, ids, group, closed)
    if closed:
        text = ngettext(
            "Closed %(count)s section to %(group)s.", "Closed %(count)s sections to %(group)s.", changed
        )
    else:
        text = ngettext(
            "Opened %(count)s section to %(group)s.", "Opened %(count)s sections to %(group)s.", changed
        )
    messages.success(request, text % {"count": number(changed), "group": group})


def _found(everything: list[Item], search: str) -> list[Item]:
    """Spaces do not count, so “dept403” finds DEPT 403."""
    keys = name_key(search).split()

    def text(s: Item) -> str:
        facts = (s.name, s.course, s.external_id, s.description, s.location, describe(s.meetings))
        return "|".join(name_key(fact).replace(" ", "") for fact in facts)

    return [s for s in everything if all(key in text(s) for key in keys)]
