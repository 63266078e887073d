"""Signing in through the host's provider, and the organiser's switch for it."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from splitter.core import signing_in
from splitter.core.errors import Refused
from splitter.hosting import provider
from splitter.models import Split
from splitter.web import browser
from splitter.web.access import Viewer, for_organiser, page
from splitter.web.refusal import refused

from .joining import welcome


def _with_clear_refusals(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def answered(request: HttpRequest, **arguments: Any) -> HttpResponse:
        try:
            return view(request, **arguments)
        except Refused as refusal:
            status, reason = 403, str(refusal)
        except provider.Unreachable:
            status, reason = (
                503,
                _("The sign-in service is not answering. Please try again in a few minutes."),
            )
        except provider.BadReply:
            status, reason = 403, _("The sign-in service's reply could not be confirmed. Please try again.")
        return refused(request, status, _("You are not signed in"), reason)

    return answered


def _back_to() -> str:
    return settings.SITE_URL + reverse("signed-in")


@require_safe
@_with_clear_refusals
def begin(request: HttpRequest, key: str, found_by: str) -> HttpResponse:
    """A link, as the pages' policy lets no form lead to another site."""
    split = get_object_or_404(Split, needs_sign_in=True, **{found_by: key})
    response = redirect(signing_in.begin(split, browser.name(request), _back_to()))
    browser.remember(request, response)
    return response


@require_safe
@_with_clear_refusals
def come_back(request: HttpRequest) -> HttpResponse:
    if not request.GET.get("code"):
        raise Refused(_("Signing in was cancelled, or the sign-in service refused it."))
    begun = signing_in.take_reply(request.GET.get("state", ""), browser.name(request))
    identity = provider.identify(_back_to(), request.GET["code"], begun.nonce, begun.verifier)
    return welcome(request, signing_in.enter(begun.split, identity, browser.name(request)))


@for_organiser(needs="sign_in")
def switch(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if request.method == "POST":
        signing_in.require_sign_in(viewer.split, request.POST.get("needed") == "yes")
        return redirect(request.path)
    context = {
        "unknown": signing_in.unknown_to_provider(viewer.split),
        "joined": signing_in.joined_without(viewer.split).count(),
    }
    return page(request, viewer, "web/organiser/sign_in.html", context)
