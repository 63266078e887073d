"""The result as files. Each holds only what its reader may see."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.core.serializers.json import DjangoJSONEncoder
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from django.views.decorators.http import require_POST

from splitter.core import exports, openness, personal
from splitter.core.errors import Refused
from splitter.core.outcome import Outcome
from splitter.models import Split
from splitter.tables.sheets import CSV_TYPE, XLSX_TYPE, Rows, to_csv, to_xlsx
from splitter.web.access import Viewer, for_anyone_in, for_member, posted_number
from splitter.web.heavy import heavy_download


@for_member
def receipt(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    outcome = outcome_for(request, viewer)
    entry = outcome.entry_of(viewer.member)
    if entry is None or not entry.is_readable:
        raise Refused(_("There is no receipt for this link, as it has no ratings in the result."))
    return _json_download("receipt", viewer.split.kind.family.receipt(outcome, entry))


@for_anyone_in(locks=False)
@heavy_download
def values(request: HttpRequest, viewer: Viewer, format: str) -> HttpResponse:
    rows = exports.values(_open_outcome(request, viewer))
    return sheet_download(pgettext("file name", "values"), format, {pgettext("sheet", "Values"): rows})


@for_anyone_in(locks=False)
@heavy_download
def full(request: HttpRequest, viewer: Viewer, part: str) -> HttpResponse:
    return _json_download(part, exports.full(_open_outcome(request, viewer), part))


@for_member
def own_data(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return _json_download("my-data", personal.export(viewer.member))


@require_POST
@for_member
def consent(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    agrees = request.POST.get("agrees") == "yes"
    openness.consent(viewer.member, posted_number(request, "run"), agrees)
    if agrees:
        messages.success(request, _("Saved. Everyone’s ratings open once all have agreed."))
    else:
        messages.success(request, _("Saved. Your ratings are not on offer."))
    return redirect(viewer.home)


def sheet_download(name: str, format: str, sheets: Mapping[str, Rows]) -> HttpResponse:
    """A workbook of all the sheets, or a CSV file of the first."""
    if format == "xlsx":
        return file_response(f"evenhand-{name}.xlsx", to_xlsx(sheets), XLSX_TYPE)
    if format == "csv":
        return file_response(f"evenhand-{name}.csv", to_csv(next(iter(sheets.values()))), CSV_TYPE)
    raise Http404


def _json_download(name: str, data: dict[str, Any]) -> HttpResponse:
    return file_response(
        f"evenhand-{name}.json",
        json.dumps(data, ensure_ascii=False, cls=DjangoJSONEncoder).encode(),
        "application/json",
    )


def file_response(filename: str, content: bytes, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(True, filename)
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def outcome_for(request: HttpRequest, viewer: Viewer) -> Outcome:
    if viewer.split.published is None:
        raise Refused(_("There is no result to download yet."))
    return Outcome(viewer.split.published, original="original" in request.GET)


def _open_outcome(request: HttpRequest, viewer: Viewer) -> Outcome:
    outcome = outcome_for(request, viewer)
    if not openness.of(viewer.split, outcome.run, viewer.own).reason:
        raise Refused(_("That file would show other people’s ratings, which are private."))
    return outcome


def attachment(content: bytes, kind: str, split: Split, name: str) -> HttpResponse:
    title = slugify(split.title)[:60] or pgettext("file name", "courses")
    return file_response(f"{title}-{name}", content, kind)
