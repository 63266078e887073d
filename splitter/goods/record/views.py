"""The record and the result, as files."""

from __future__ import annotations

import io

from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.text import slugify
from django.utils.translation import pgettext

from splitter.models.goods import Record
from splitter.text import language
from splitter.web.access import Viewer, for_anyone_in, outcome_of, page
from splitter.web.heavy import heavy_download
from splitter.web.views.downloads import outcome_for, sheet_download

from . import actions
from .sheets import sheets


@for_anyone_in(needs="record", locks=False)
def record(request: HttpRequest, viewer: Viewer, member: int | None = None) -> HttpResponseBase:
    """The PDF itself if it is short or ready, and otherwise a page that waits for it."""
    split = viewer.split
    outcome_of(viewer)
    heir = None if member is None else get_object_or_404(split.members, pk=member)
    kind = (
        pgettext("file name", "%(name)s pick-up list") % {"name": heir.name}
        if heir
        else pgettext("file name", "record")
    )
    name = slugify(f"{split.title} {kind}", allow_unicode=True)
    if actions.is_short(split):
        return FileResponse(
            io.BytesIO(actions.render(split, heir)), as_attachment=True, filename=f"{name}.pdf"
        )
    made = actions.request(split, heir, again=request.method == "POST")
    if made.state == Record.State.READY and "waiting" not in request.GET:
        return FileResponse(made.path.open("rb"), as_attachment=True, filename=f"{name}.pdf")
    if "waiting" not in request.GET or request.method == "POST":
        asked = f"&language={language.current()}" if "language" in request.GET else ""
        return redirect(f"{request.path}?waiting{asked}")
    if request.headers.get("HX-Request"):
        settled = made.state in (Record.State.READY, Record.State.FAILED)
        return HttpResponse(status=204, headers={"HX-Refresh": "true"} if settled else {})
    return page(request, viewer, "goods/record/record.html", {"record": made, "heir": heir})


@for_anyone_in(needs="record", locks=False)
@heavy_download
def result(request: HttpRequest, viewer: Viewer, format: str) -> HttpResponse:
    return sheet_download(
        pgettext("file name", "result"), format, sheets(viewer.split, outcome_for(request, viewer))
    )
