"""The organiser builds and corrects the inventory."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from functools import partial
from urllib.parse import urlencode

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext
from django.views.decorators.http import require_POST

from splitter.core import languages, losses, rules
from splitter.core.errors import Refused
from splitter.core.seen import digest_of
from splitter.hosting import disk, jobs, throttle
from splitter.models import Split
from splitter.text.names import tidy
from splitter.text.readers import number
from splitter.web.access import Viewer, as_address, for_organiser, listed_ids, page, posted_ids, refusals_on
from splitter.web.heavy import heavy, leave_request
from splitter.web.views.lists import add_things

from . import actions, photos, pictures
from .browsing import rooms
from .bulk_form import BulkForm
from .catalogue import matching, one_page, with_covers
from .forms import AddForm, RowForm, ThingForm, UploadForm

ROWS = 25
FEW_PIXELS = 3_000_000  # or bytes; more go to a worker


def _filters(request: HttpRequest) -> dict[str, str]:
    return {name: request.GET[name] for name in request.GET if name in ("q", "room", "kind", "page")}


def _back(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """To the list, with the search and the page that it was left on."""
    return redirect(f"{viewer.url('inventory')}?{urlencode(_filters(request))}".removesuffix("?"))


def _still_open(viewer: Viewer) -> Split:
    rules.require(rules.change(viewer.split))
    return viewer.split


@for_organiser(needs="inventory")
def add(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split = viewer.split if request.method == "POST" else _still_open(viewer)
    form = AddForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form, "things"):
            add_things(request, split, form.items())
            return redirect(viewer.url("inventory"))
    context = {"form": form, "upload": UploadForm(auto_id="photo_%s"), "rooms": rooms(split)}
    return page(request, viewer, "goods/inventory/add.html", context | {"most_bytes": pictures.MAX_BYTES})


@require_POST
@for_organiser(needs="inventory", locks=False)
@heavy
def upload(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, form = viewer.split, UploadForm(request.POST)

    def keep(name: str, data: bytes) -> bool:
        if not form.is_valid():
            raise Refused(
                _("“%(name)s” was not added, because of the room’s name: %(0)s")
                % {"name": name, "0": form.errors["room"][0]}
            )
        return photos.add_photo_as_item(split, name, data, form.cleaned_data["room"])

    return _receive(request, keep, viewer.url("inventory"))


@require_POST
@for_organiser(needs="inventory", locks=False)
@heavy
def add_photos(request: HttpRequest, viewer: Viewer, item: int) -> HttpResponse:
    thing = get_object_or_404(viewer.split.items, pk=item)
    return _receive(
        request, lambda name, data: photos.add_photo(thing, name, data), viewer.url("edit-thing", item)
    )


def _are_heavy(files: Sequence[UploadedFile]) -> bool:
    if sum(file.size or 0 for file in files) > FEW_PIXELS:
        return True
    pixels = sum(pictures.pixels(file.read()) for file in files)
    for file in files:
        file.seek(0)
    return pixels > FEW_PIXELS


def _receive(request: HttpRequest, keep: Callable[[str, bytes], bool], then: str) -> HttpResponse:
    """Each file stands or falls alone. The page's script sends one a request, and asks for JSON."""
    added, repeated, refused = 0, 0, []
    files = request.FILES.getlist("photos")
    leave_request(_are_heavy(files))
    for done, file in enumerate(files):
        jobs.report("job.photos", done, len(files))
        name = tidy(file.name or "") or pgettext("the name of a file that has none", "photo")
        try:
            pictures.check_size(name, file.size or 0)
            throttle.spend(request, "upload")
            disk.require_room()
            is_new = keep(name, file.read())
        except (Refused, pictures.PhotoError, throttle.Throttled, disk.DiskFull) as refusal:
            reason = str(refusal)
            named = _("“%(name)s” was not added. %(reason)s") % {"name": name, "reason": reason}
            refused.append(reason if name in reason else named)
        else:
            added, repeated = added + is_new, repeated + (not is_new)
    if request.headers.get("Accept") == "application/json":
        return JsonResponse({"added": added, "repeated": repeated, "refused": refused})
    if added or repeated:
        said = [photos.say_added(added) % {"count": number(added)}]
        if repeated:
            text = ngettext("%(count)s was already here.", "%(count)s were already here.", repeated)
            said.append(text % {"count": number(repeated)})
        messages.success(request, " ".join(said))
    for reason in refused if files else [_("Choose at least one photo.")]:
        messages.error(request, reason)
    return redirect(then)


@require_POST
@for_organiser(needs="inventory")
def remove_photo(request: HttpRequest, viewer: Viewer, item: int) -> HttpResponse:
    photos.remove_photo(get_object_or_404(viewer.split.items, pk=item), tidy(request.POST.get("photo", "")))
    return redirect(viewer.url("edit-thing", item))


@for_organiser(needs="inventory")
def edit(request: HttpRequest, viewer: Viewer, item: int) -> HttpResponse:
    split = viewer.split
    thing = get_object_or_404(split.items.select_related("part_of", "bequest_to"), pk=item)
    if split.is_closed and request.method != "POST":
        return redirect(viewer.url("organiser-thing", item))
    form = ThingForm(split, thing, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form):
            actions.change(split, {thing.pk: form.altered()})
            messages.success(request, _("Saved “%(name)s”.") % {"name": form.cleaned_data["name"]})
            return _back(request, viewer)
    context = {"item": thing, "form": form, "rooms": rooms(split), "most_bytes": pictures.MAX_BYTES}
    return page(
        request,
        viewer,
        "goods/inventory/edit.html",
        context | {"parts": with_covers(split, thing.parts.values("pk"))},
    )


@for_organiser(needs="inventory")
def describe(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """Names, rooms and appraisals for a page of things at once, each beside its photo."""
    data = request.POST if request.method == "POST" else None
    split = viewer.split if data else _still_open(viewer)
    context = one_page(request, split, ROWS)
    things = with_covers(split, posted_ids(request, "ids")) if data else context["things"]
    rows = [(RowForm(split, item, data, prefix=str(item.pk)), cover) for item, cover in things]
    error = ""
    if data and not [form for form, _cover in rows if not form.is_valid()]:
        try:
            changed = actions.change(split, {form.item.pk: form.altered() for form, _cover in rows})
        except Refused as refusal:
            error = str(refusal)
        else:
            text = ngettext(
                "Saved changes to %(count)s thing.", "Saved changes to %(count)s things.", len(changed)
            )
            messages.success(request, text % {"count": number(len(changed))})
            return _next_rows(request, viewer, max((item.pk for item, _cover in things), default=0))
    elif data:
        error = _("Nothing is saved yet. Please correct what is marked below.")
    return page(request, viewer, "goods/inventory/describe.html", context | {"rows": rows, "error": error})


def _next_rows(request: HttpRequest, viewer: Viewer, last: int) -> HttpResponse:
    """Saving may have taken things out of the filter, so the next page is found afresh."""
    ids, query = matching(request, viewer.split), request.GET.copy()
    place = next((index for index, pk in enumerate(ids) if pk > last), None)
    if place is None:
        return redirect(viewer.url("inventory"))
    query["page"] = str(place // ROWS + 1)
    return redirect(f"{viewer.url('describe')}?{query.urlencode()}")


@for_organiser(needs="inventory")
def bulk(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """The first request names the things and the act; the second confirms it."""
    split, given = _still_open(viewer), request.POST or request.GET
    act, ids = (
        given.get("act", ""),
        matching(request, split) if given.get("all") else listed_ids(given, "ids"),
    )
    ids = list(split.items.filter(pk__in=ids[:5000]).values_list("pk", flat=True))
    if not ids or act not in BulkForm.acts(split):
        messages.error(request, _("Tick at least one thing, and choose what to do."))
        return _back(request, viewer)
    chosen = {"all": "on"} if given.get("all") else {"ids": " ".join(map(str, ids))}
    if response := as_address(request, _filters(request) | chosen | {"act": act}):
        return response
    form = BulkForm(split, act, request.POST if "sure" in request.POST else None)
    warnings = _try_out(split, form, ids)
    with languages.in_english():  # so that the digest is the same in every language
        seen = digest_of(warnings and _try_out(split, form, ids))
    if form.is_valid() and request.POST.get("seen", seen) == seen:
        with refusals_on(form):
            messages.success(request, _carry_out(split, form, ids))
            return _back(request, viewer)
    context = {
        "form": form,
        "ids": ids,
        "filters": urlencode(_filters(request)),
        "things": with_covers(split, ids[:12]),
        "rooms": rooms(split),
        "warnings": warnings,
        "seen": seen,
        "unshown": len(ids[12:]),
    }
    return page(request, viewer, "goods/inventory/bulk.html", context)


def _try_out(split: Split, form: BulkForm, ids: list[int]) -> list[str]:
    """What the act would drop besides, found by doing it and rolling it back."""
    if form.act in BulkForm.HARMLESS:  # trying it on thousands would hold the lock for nothing
        return []
    trial = form if form.is_bound else BulkForm(split, form.act, {})
    with suppress(Refused), transaction.atomic():
        act = partial(_carry_out, copy(split), trial, ids)
        warnings = losses.caused_by(split, ids, act, trial.meant(ids)) if trial.is_valid() else []
        transaction.set_rollback(True)
        return warnings
    return []


def _carry_out(split: Split, form: BulkForm, ids: list[int]) -> str:
    if form.act == "join":
        return _("“%(name)s” stays together.") % {"name": actions.join(split, ids, form.cleaned_data["name"])}
    if form.act == "merge":
        return _("“%(name)s” now has all the photos.") % {"name": actions.merge(split, ids)}
    if form.act == "separate":
        actions.separate(split, ids)
        return _("They are now divided one by one.")
    if form.act == "remove":
        actions.remove(split, ids)
        return ngettext("Removed %(count)s thing.", "Removed %(count)s things.", len(ids)) % {
            "count": number(len(ids))
        }
    count = len(actions.change(split, dict.fromkeys(ids, form.change())))
    return ngettext("Changed %(count)s thing.", "Changed %(count)s things.", count) % {"count": number(count)}
