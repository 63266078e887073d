"""Leaving a device to someone else, and coming back to it."""

from __future__ import annotations

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from splitter.core import devices
from splitter.web import browser
from splitter.web.access import (
    Viewer,
    ask_for_word,
    for_anyone_in,
    for_organiser,
    page,
    posted_number,
    refusals_on,
)
from splitter.web.forms.lists import WordForm


@for_anyone_in(locks=False, only_owner=True)
def hand_on(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, form = viewer.split, WordForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return page(request, viewer, "web/join/hand_on.html", {"form": form})
    devices.hand_on(split, viewer.own, browser.name(request), form.cleaned_data["word"])
    messages.success(request, _("You can pass this device on now. This browser will ask for your word."))
    response = (
        redirect("home") if split.kind.anonymous else redirect("group-invitation", split.group_invitation)
    )
    browser.forget(request, response, lambda link: link.split_id == split.pk)
    response.delete_cookie(settings.LANGUAGE_COOKIE_NAME, samesite="Lax")  # the next person has their own
    return response


def come_back(request: HttpRequest, number: int) -> HttpResponse:
    handover = devices.handovers_in(browser.name(request)).filter(pk=number).first()
    if handover is None:  # such as after a second click, when the first has let them in
        return redirect("home")
    form = WordForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form, "word"):
            key = devices.come_back(handover, form.cleaned_data["word"])
            response = redirect("member" if handover.member else "organiser", key)
            browser.remember(request, response, key)
            return response
    return ask_for_word(request, handover, form)


@require_POST
@for_organiser
def let_back_in(request: HttpRequest, viewer: Viewer, member: int) -> HttpResponse:
    devices.let_back_in(get_object_or_404(viewer.split.members, pk=member))
    return redirect(viewer.url("person", member))


def forget(request: HttpRequest) -> HttpResponse:
    """A GET asks, and shows the link to keep. A POST forgets."""
    chosen = str(posted_number(request, "link")) if request.method == "POST" else request.GET.get("link")
    key, link = next((pair for pair in browser.links(request) if str(pair[1].pk) == chosen), ("", None))
    response = redirect("home")
    if link and request.method != "POST":
        return render(request, "web/forget.html", {"key": key, "link": link})
    if link:
        browser.forget(request, response, lambda held: held == link)
        messages.success(request, _("This browser has forgotten that link. The link itself still works."))
    return response
