"""The pages that need no link."""

from __future__ import annotations

from django.conf import settings
from django.contrib import messages
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from splitter.core import devices, keys, letters, splits
from splitter.hosting import throttle
from splitter.kinds import FLAT, KINDS
from splitter.models import Link
from splitter.models.member import digest
from splitter.models.split import new_secret
from splitter.web import browser
from splitter.web.forms.splits import AddressForm, CreateForm


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    handed_on = devices.handovers_in(browser.name(request))
    context = {
        "known": browser.links(request),
        "handed_on": [
            handover for handover in handed_on if not (handover.member and handover.split.kind.anonymous)
        ],
    }
    return render(request, "web/home.html", context)


@require_safe
def how(request: HttpRequest) -> HttpResponse:
    return render(request, "web/how.html")


def create(request: HttpRequest) -> HttpResponse:
    kind = KINDS.get(request.GET.get("kind", ""), FLAT)
    form = CreateForm(kind, request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "web/create.html", {"form": form, "kinds": KINDS.values()})
    token = form.cleaned_data["token"]
    typed = [str(request.POST.get(name)) for name in form.fields]
    key = keys.derive_key("create", kind.name, *typed) if len(token) >= 22 else new_secret()
    if keys.just_issued(key):
        return redirect("organiser", key)
    if Link.objects.filter(digest=digest(key)).exists():
        key = new_secret()  # an old form sent again must not hand out the first split's link
    try:
        throttle.spend(request, "create")
        splits.create_split(form.split(), form.members(), form.cleaned_data.get("things", []), key)
    except throttle.Throttled as limit:
        form.add_error(None, str(limit))
        return render(request, "web/create.html", {"form": form, "kinds": KINDS.values()}, status=429)
    except IntegrityError:
        if not keys.just_issued(key):  # otherwise the other click of a double click got there first
            raise
    return redirect("organiser", key)


def lost(request: HttpRequest) -> HttpResponse:
    form = AddressForm(request.POST if request.method == "POST" else None)
    if settings.MAIL_ENABLED and form.is_valid():
        throttle.spend(request, "lost_link")
        throttle.spend(form.cleaned_data["email"].lower(), "lost_address")
        letters.send_lost_links(form.cleaned_data["email"])
        messages.success(request, _("If you gave that address for a split, its link is on the way."))
        return redirect("lost")
    return render(request, "web/lost.html", {"form": form})
