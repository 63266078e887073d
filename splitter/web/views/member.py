"""A member's own page, in whatever state the split is, and the care of their link."""

from __future__ import annotations

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from splitter.core import links, purse, ratings, reopening, withdrawal
from splitter.models import Source
from splitter.web import browser
from splitter.web.access import Viewer, for_member, page, posted_number
from splitter.web.forms.lists import HelperForm
from splitter.web.forms.splits import OptionalAddressForm

from .shared import last_run, stamp


@require_safe
@for_member
def home(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, member = viewer.split, viewer.member
    if split.published_id:
        return split.kind.pages.result(request, viewer)
    if split.is_bidding and not member.withdrawn:
        return redirect(viewer.url("round"))
    if split.is_collecting and not (member.has_finished or member.withdrawn):
        return split.kind.pages.start(request, viewer)
    context = {
        "stamp": stamp(viewer),
        "run": None if split.kind.trial_runs and not split.is_example else last_run(split),
        "others": [] if split.kind.anonymous else split.members.unfinished(),
        "unrated": ratings.unrated(member).count() if member.source == Source.OWN else 0,
        "address": OptionalAddressForm(),
    }
    if split.uses_money and split.is_collecting:
        context["promised"] = purse.promised(split, member)
    return page(request, viewer, "web/member/waiting.html", context)


@require_POST
@for_member
def answer_reopening(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    said = request.POST.get("agree")
    reopening.answer(viewer.member, said == "yes", only_undo=said == "undo")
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
        return page(request, viewer, "web/member/link.html", {"address": address, "helper": helper})
    messages.success(request, _("Saved."))
    return redirect(viewer.url("member-link"))


@require_POST
@for_member
def replace_link(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    key = links.replace(viewer.member, viewer.key, browser.name(request))
    messages.success(request, _("This is your new link, and the old one has ended. Please keep this one."))
    if viewer.member.own_email:
        text = _(
            "Your email address was forgotten, as someone else could have changed it. Please give it again."
        )
        messages.warning(request, text)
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
        messages.error(request, _("Nothing was erased. Tick the box if you mean to withdraw."))
        return redirect(viewer.url("member-link"))
    withdrawal.withdraw(viewer.member)
    return redirect(viewer.home)


@require_POST
@for_member
def rejoin(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    withdrawal.rejoin(viewer.member)
    return redirect(viewer.home)
