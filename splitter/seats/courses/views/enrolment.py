"""The registrar's downloads."""

from __future__ import annotations

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import pgettext
from django.views.decorators.http import require_safe

from splitter.core import rules
from splitter.models import Member, Split
from splitter.seats import enrolment, revisions
from splitter.seats.figures import Figures
from splitter.tables import sheets
from splitter.web.access import Viewer
from splitter.web.heavy import heavy_download
from splitter.web.views.downloads import attachment

from .registrar import for_registrar
from .trials import finished_run


@require_safe
@for_registrar(shows_invitations=True)
@heavy_download
def invitations(request: HttpRequest, viewer: Viewer, format: str) -> HttpResponse:
    def link(student: Member) -> str:
        return request.build_absolute_uri(reverse("invitation", args=[student.invitation]))

    name = pgettext("file name", "invitations")
    return _spreadsheet(viewer.split, enrolment.invitations(viewer.split, link), name, format)


@require_safe
@for_registrar
@heavy_download
def seats(request: HttpRequest, viewer: Viewer, number: int, format: str) -> HttpResponse:
    figures = finished_run(viewer.split, number)
    name = _name(pgettext("file name", "seats"), viewer, figures)
    return _spreadsheet(viewer.split, enrolment.seats(figures), name, format)


@require_safe
@for_registrar
@heavy_download
def class_lists(request: HttpRequest, viewer: Viewer, number: int, format: str) -> HttpResponse:
    figures = finished_run(viewer.split, number)
    name = _name(pgettext("file name", "class-lists"), viewer, figures)
    return _spreadsheet(viewer.split, enrolment.class_lists(figures), name, format)


@require_safe
@for_registrar
@heavy_download
def changes(request: HttpRequest, viewer: Viewer, number: int, format: str) -> HttpResponse:
    """Since the revision `number`, of which the original is 0."""
    rules.require(rules.revised(viewer.split))
    published = revisions.history_of(viewer.split)
    if number >= len(published):
        raise Http404
    content = enrolment.changes(Figures(published[number]), Figures(published[-1]), published[number + 1 :])
    name = pgettext("file name", "changes-from-%(first)s-to-%(last)s")
    return _spreadsheet(viewer.split, content, name % {"first": number, "last": len(published) - 1}, format)


def _name(what: str, viewer: Viewer, figures: Figures) -> str:
    """A trial's file must not be taken for the result once it has left this page."""
    run, split = figures.run, viewer.split
    if not (split.published_id and run in revisions.history_of(split)):
        return pgettext("file name", "%(name)s-trial-%(number)s") % {"name": what, "number": run.number}
    if run.repair or run.pk != split.published_id:
        return pgettext("file name", "%(name)s-revision-%(number)s") % {"name": what, "number": run.revision}
    return what


def _spreadsheet(split: Split, content: enrolment.Sheets, name: str, format: str) -> HttpResponse:
    if format == "csv":
        return attachment(sheets.to_csv(next(iter(content.values()))), sheets.CSV_TYPE, split, f"{name}.csv")
    if format == "xlsx":
        return attachment(sheets.to_xlsx(content), sheets.XLSX_TYPE, split, f"{name}.xlsx")
    raise Http404
