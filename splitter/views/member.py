"""A member's own page, in whatever state the split is, and the care of their link."""

from __future__ import annotations

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST, require_safe

from splitter.actions import closing, links, withdrawal
from splitter.explanation import Explanation
from splitter.forms.lists import HelperForm
from splitter.forms.splits import OptionalAddressForm
from splitter.outcome import Outcome

from . import browser, rating, student
from .access import Viewer, for_member, page, posted_number
from .shared import last_run, stamp


@require_safe
@for_member
def home(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, member = viewer.split, viewer.member
    if outcome := Outcome.published(split):
        return (
            student.result(request, viewer, outcome)
            if split.is_courses
            else _result(request, viewer, outcome)
        )
    if split.is_collecting and not (member.has_finished or member.withdrawn):
        return rating.start(request, viewer)
    context = {
        "stamp": stamp(viewer),
        "run": None if split.is_courses and not split.is_example else last_run(split),
        "others": [] if split.is_courses else split.members.unfinished(),
    }
    return page(request, viewer, "member/waiting.html", context)


def _result(request: HttpRequest, viewer: Viewer, outcome: Outcome) -> HttpResponse:
    entry = outcome.entry_of(viewer.member)
    context = {
        "outcome": outcome,
        "entry": entry,
        "bundle": entry and outcome.bundles[entry.position],
        "explanation": Explanation(outcome, entry) if entry and entry.is_readable else None,
    }
    return page(request, viewer, "member/result.html", context)


@require_safe
@for_member
def why(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if viewer.split.is_courses:
        raise Http404
    outcome = Outcome.published(viewer.split)
    entry = outcome and outcome.entry_of(viewer.member)
    if not (outcome and entry and entry.is_readable):
        return redirect(viewer.home)
    explanation, search = Explanation(outcome, entry), request.GET.get("q", "").strip()
    found = [missed for missed in explanation.missed if search.casefold() in missed.lot.name.casefold()]
    context = {
        "outcome": outcome,
        "explanation": explanation,
        "search": search,
        "found": Paginator(found, 40).get_page(request.GET.get("page")),
    }
    return page(request, viewer, "member/why.html", context)


@require_POST
@for_member
def answer_reopening(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    closing.answer_reopening(viewer.member, request.POST.get("agree") == "yes")
    return redirect(viewer.home)


@for_member
def link(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    member = viewer.member
    address = OptionalAddressForm(
        request.POST if "email" in request.POST else None, initial={"email": member.own_email}
    )
    helper = HelperForm(request.POST if "helper" in request.POST else None)
    if address.is_valid():
        links.set_address(viewer.split, member, address.cleaned_data["email"])
    elif helper.is_valid():
        links.name_helper(member, helper.cleaned_data["helper"])
    else:
        return page(request, viewer, "member/link.html", {"address": address, "helper": helper})
    messages.success(request, "Saved.")
    return redirect(viewer.url("member-link"))


@require_POST
@for_member
def replace_link(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    key = links.replace(viewer.member, viewer.key, browser.name(request))
    messages.success(request, "This is your new link, and the old one has ended. Please keep this one.")
    response = redirect("member-link", key)
    browser.remember(request, response, key)
    return response


@require_POST
@for_member
def accept_visits(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    links.accept_visits(viewer.member, browser.name(request), posted_number(request, "others"))
    return redirect(viewer.home)


@require_POST
@for_member
def withdraw(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if not request.POST.get("sure"):
        messages.error(request, "Nothing was erased. Tick the box if you mean to withdraw.")
        return redirect(viewer.url("member-link"))
    withdrawal.withdraw(viewer.member)
    return redirect(viewer.home)


@require_POST
@for_member
def rejoin(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    withdrawal.rejoin(viewer.member)
    return redirect(viewer.home)
