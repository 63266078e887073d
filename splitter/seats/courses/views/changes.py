"""The registrar changes a published round: she notes the changes, sees their effect, and publishes them."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from splitter.core import history, rules
from splitter.core.errors import Refused
from splitter.models import Run, Split
from splitter.models.seats import Amendment
from splitter.seats import amendments, revisions
from splitter.seats.amendments import AMENDABLE, Amended
from splitter.seats.courses.forms.sections import SectionForm
from splitter.text.lists import listing
from splitter.text.readers import number
from splitter.web.access import Viewer, page, posted_ids, posted_number, refusals_on
from splitter.web.views.shared import stamp

from .registrar import PAGE, for_registrar
from .roster import form_page


@form_page
@for_registrar
def changes(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    rules.require(rules.revised(split))
    if request.method == "POST":
        try:
            _act(request, split)
        except Refused as refusal:
            messages.error(request, str(refusal))
        return redirect(request.path)
    seen, amended, run = stamp(viewer), Amended(split), revisions.preview_of(split)
    context: dict[str, Any] = {
        "stamp": seen,
        "waiting": [(one.pk, _in_words(amended, one)) for one in amended.waiting],
        "latecomers": split.members.present().filter(is_late=True),
        "is_due": revisions.is_due(split, amended),
        "published": [
            (one, [history.say(**cause) for cause in one.repair["causes"]] if one.repair else [])
            for one in revisions.history_of(split)
        ],
        "has_reserved": any(section.reserved for section in amended.sections),
    }
    if run and not revisions.is_outdated(split, run):
        context["run"] = run
    if "run" in context and run and run.state == Run.State.DONE:
        effect = revisions.Effect(run)
        context |= {
            "effect": effect,
            "figures": effect.figures,
            "rows": Paginator(effect.changes, PAGE).get_page(request.GET.get("page")),
        }
    return page(request, viewer, "seats/courses/changes.html", context)


@form_page
@for_registrar
def amend_section(request: HttpRequest, viewer: Viewer, item: int) -> HttpResponse:
    split = viewer.split
    rules.require(rules.revised(split))
    published = get_object_or_404(split.items, pk=item)
    if "cancel" in request.POST:
        amendments.amend_sections(split, {item: {"quantity": 0}})
        return redirect(viewer.url("changes"))
    section = next(one for one in Amended(split).sections if one == published)
    form = SectionForm(split, section, request.POST if request.method == "POST" else None)
    unasked = [name for name in ("reserved", "pool_seats") if not getattr(published, name)]
    form.keep_only([name for name in AMENDABLE if name not in unasked])
    if form.is_valid():
        with refusals_on(form):
            given = {name: value for name, value in form.cleaned_data.items() if value is not None}
            amendments.amend_sections(split, {item: given})
            return redirect(viewer.url("changes"))
    return page(request, viewer, "seats/courses/amend_section.html", {"section": published, "form": form})


@require_POST
@for_registrar
def move(request: HttpRequest, viewer: Viewer, member: int) -> HttpResponse:
    student = get_object_or_404(viewer.split.members, pk=member)
    into, out_of = posted_ids(request, "into"), posted_ids(request, "out_of")
    try:
        if not (into or out_of):
            raise Refused(_("Choose a section to put them in, or tick one to take them out of."))
        amendments.move(viewer.split, student, into, out_of)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(viewer.url("student", member))
    return redirect(viewer.url("changes"))


def _act(request: HttpRequest, split: Split) -> None:
    if "take_back" in request.POST:
        amendments.take_back(split, posted_number(request, "take_back"))
    elif "remove" in request.POST:
        amendments.remove_latecomer(split, posted_number(request, "remove"))
    elif "release" in request.POST:
        amendments.amend_sections(split, {s.pk: {"reserved": {}} for s in split.items.exclude(reserved={})})
    elif request.POST.get("late_round") in Split.LateRound.values:
        revisions.set_late_round(split, request.POST["late_round"])
    elif "publish" in request.POST:
        revisions.publish(split, posted_number(request, "publish"))
        messages.success(request, _("The revision is published."))
    else:
        revisions.preview(split)


def _in_words(amended: Amended, one: Amendment) -> str:
    if one.item:
        return history.say(**amendments.cause_of(amended.split, one.item, one.fields))
    assert one.member is not None
    parts = []
    for name, text in (
        ("required", _("%(name)s goes into %(sections)s.")),
        ("barred", _("%(name)s leaves %(sections)s.")),
    ):
        new = set(one.fields.get(name, ())) - set(getattr(one.member, name))
        if sections := listing(section for section in amended.sections if section.number in new):
            parts.append(text % {"name": one.member.name, "sections": sections})
    for name, changed, cleared in (
        ("limit", _("The load of %(name)s becomes %(new)s."), _("The load of %(name)s is cleared.")),
        (
            "credit_limit",
            _("The credit limit of %(name)s becomes %(new)s."),
            _("The credit limit of %(name)s is cleared."),
        ),
        (
            "tier",
            _("The priority tier of %(name)s becomes %(new)s."),
            _("The priority tier of %(name)s is cleared."),
        ),
    ):
        if name in one.fields:
            to = one.fields[name]
            parts.append(
                (cleared if to is None else changed) % {"name": one.member.name, "new": number(to or 0)}
            )
    return " ".join(parts) or _("The placements of %(name)s change.") % {"name": one.member.name}
