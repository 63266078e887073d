"""The organiser's page, and the steps in a split's life that are hers to take."""

from __future__ import annotations

import io
from collections.abc import Callable

import segno
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from splitter.core import blockers, deadlines, deleting, keys, letters, lifecycle, links, reopening, splits
from splitter.core.errors import Refused
from splitter.core.standing import Standing
from splitter.models import Split
from splitter.web import browser
from splitter.web.access import Viewer, for_organiser, for_owner, page, posted_ids, posted_seen, refusals_on
from splitter.web.forms.splits import OptionalAddressForm, RulesForm

MAILINGS: dict[str, Callable[[Split], int]] = {
    "reminder": letters.send_reminders,
    "again": letters.try_again,
    "failed": letters.send_again,
}


@require_safe
@for_organiser
def home(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split
    if not (split.link_saved or viewer.link.name):
        return redirect(viewer.url("organiser-link"))
    return split.kind.pages.overview(request, viewer)


@for_owner
def link(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    form = OptionalAddressForm(data, initial={"email": viewer.split.organiser_email})
    unsaved = data is not None and not (viewer.split.link_saved or data.get("saved"))
    if form.is_valid() and not unsaved:
        links.set_address(viewer.split, None, form.cleaned_data["email"])
        return redirect(viewer.home)
    return page(request, viewer, "web/organiser/link.html", {"form": form, "unsaved": unsaved})


@require_POST
@for_owner
def take_part(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    member = get_object_or_404(viewer.split.members, is_organiser=True)
    known = (key for key, link in browser.links(request) if link.member_id == member.pk)
    return redirect("member", next(known, None) or keys.issue(viewer.split, member))


@require_safe
@for_organiser(shows_invitations=True)
def qr_code(request: HttpRequest, viewer: Viewer, member: int | None = None) -> HttpResponse:
    if member is None:
        path = reverse("group-invitation", args=[viewer.split.group_invitation])
    else:
        path = reverse("invitation", args=[get_object_or_404(viewer.split.members, pk=member).invitation])
    picture = io.BytesIO()
    segno.make(request.build_absolute_uri(path), micro=False).save(
        picture, kind="svg", light="#fff", omitsize=True
    )
    return HttpResponse(picture.getvalue(), content_type="image/svg+xml")


@require_POST
@for_organiser
def send_mail(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if sent := MAILINGS.get(request.POST.get("kind", ""), letters.send_invitations)(viewer.split):
        text = ngettext(
            "%(count)d mail is waiting to be sent.", "%(count)d mails are waiting to be sent.", sent
        )
        messages.success(request, text % {"count": sent})
    return redirect(viewer.home)


@for_organiser
def rules(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = RulesForm(viewer.split, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form), transaction.atomic():
            chosen = dict(form.cleaned_data)
            deadlines.set_deadline(viewer.split, chosen.pop("deadline"), chosen.pop("time_zone"))
            splits.set_rules(viewer.split, **chosen)
            messages.success(request, _("Saved."))
            return redirect(viewer.home)
    return page(request, viewer, "web/organiser/rules.html", {"form": form})


@require_POST
@for_organiser
def open_split(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    lifecycle.open_split(viewer.split)
    return redirect(viewer.home)


@for_organiser
def close(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, error = viewer.split, ""
    if not split.is_collecting:
        return redirect(viewer.home)
    if request.method == "POST":
        without = set(posted_ids(request, "silent")) if request.POST.get("go_on") else set()
        without -= set(posted_ids(request, "counting")) & {member.pk for member in Standing(split).silent}
        try:
            lifecycle.close(split, without, posted_seen(request))
            return redirect(viewer.home)
        except Refused as refusal:
            error = str(refusal)
    standing = Standing(split)
    context = {"error": error, "standing": standing, "blockers": blockers.of_closing(standing)}
    return page(request, viewer, "web/organiser/close.html", context)


@require_POST
@for_organiser
def reopen(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    (reopening.drop if "drop" in request.POST else reopening.ask)(viewer.split)
    return redirect(viewer.home)


@for_owner
def delete(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if request.method == "POST" and request.POST.get("sure"):
        said = [_("“%(title)s” has been deleted for good.") % {"title": viewer.split}]
        if not deleting.delete_split(viewer.split):
            said.append(_("Nobody can open it any more. Erasing it from the disk takes a few minutes."))
        messages.success(request, " ".join(said))
        return redirect("home")
    return page(request, viewer, "web/organiser/delete.html", {"unsure": request.method == "POST"})
