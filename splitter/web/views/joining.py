"""Invitations. Opening one changes nothing, since mail scanners and chat previews open links too."""

from __future__ import annotations

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from splitter.core import devices, links, signing_in
from splitter.core.errors import Refused
from splitter.models import Member, Split
from splitter.web import browser, finding, languages
from splitter.web.access import posted_number
from splitter.web.forms.lists import HelperForm


def invitation(request: HttpRequest, key: str) -> HttpResponse:
    member = get_object_or_404(Member.objects.select_related("split"), invitation=key, split__deleted_at=None)
    if known := _known(request).get(member.pk):
        return redirect("member", known)
    if handover := devices.handovers_in(browser.name(request)).filter(member=member).first():
        return redirect("come-back", handover.pk)
    if member.split.needs_sign_in:
        return _sign_in_page(request, member.split)
    form = HelperForm(request.POST if "helper" in request.POST else None)
    if request.method == "POST" and (not form.is_bound or form.is_valid()):
        helper = form.cleaned_data["helper"] if form.is_bound else ""
        if response := _claim(request, member, helper):
            return response
        member.refresh_from_db()
    return _page(request, member.split, "web/join/invitation.html", {"invited": member, "form": form})


def group_invitation(request: HttpRequest, key: str) -> HttpResponse:
    split = get_object_or_404(Split, group_invitation=key)
    if split.needs_sign_in:
        return _sign_in_page(request, split)
    if split.kind.anonymous:
        raise Http404  # it would list every student's name
    known, taken = _known(request), None
    if request.method == "POST":
        taken = get_object_or_404(split.members, pk=posted_number(request, "member"))
        if taken.pk in known:
            return redirect("member", known[taken.pk])
        if _needs_own_invitation(taken):
            taken = None
        elif response := _claim(request, taken):
            return response
    handed_on = {
        one.member_id: one for one in devices.handovers_in(browser.name(request)).filter(split=split)
    }
    people = [
        (member, member.pk in known, handed_on.get(member.pk), _needs_own_invitation(member))
        for member in split.members.all()
    ]
    return _page(request, split, "web/join/group.html", {"people": people, "taken": taken})


def _needs_own_invitation(member: Member) -> bool:
    """Otherwise anyone in a class could read what was imported for another, by picking their name."""
    return member.split.kind.keeps_imports_private and member.was_imported and not member.claimed_at


def _known(request: HttpRequest) -> dict[int, str]:
    return {link.member_id: key for key, link in browser.links(request) if link.member_id}


def _claim(request: HttpRequest, member: Member, helper: str = "") -> HttpResponse | None:
    try:
        key = links.claim(member, browser.name(request), helper, [link for _, link in browser.links(request)])
    except Refused:
        return None
    return welcome(request, key)


def welcome(request: HttpRequest, key: str) -> HttpResponse:
    """Lead someone to the personal link that they have just been given."""
    if link := finding.link(key):
        languages.follow(request, link)
        languages.note(request, link)
    response = redirect("member", key)
    browser.remember(request, response, key)
    return response


def _sign_in_page(request: HttpRequest, split: Split) -> HttpResponse:
    context: dict[str, object] = {"some_joined_before": signing_in.joined_without(split).exists()}
    return _page(request, split, "web/join/sign_in.html", context)


def _page(request: HttpRequest, split: Split, template: str, context: dict[str, object]) -> HttpResponse:
    context |= {
        "holder": browser.holder(request, split.pk),
        "returning": links.returning(split, browser.name(request)),
    }
    with timezone.override(split.time_zone):
        response = render(request, split.kind.templates(template), {"split": split, **context})
    browser.remember(request, response)
    return response
