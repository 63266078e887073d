"""Switching the language."""

from __future__ import annotations

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils import translation
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from splitter.core import languages
from splitter.web import browser
from splitter.web.access import Viewer, for_anyone_in
from splitter.web.languages import reader_of


@require_POST
def in_browser(request: HttpRequest) -> HttpResponse:
    back = request.POST.get("next", "")
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    response = HttpResponseRedirect(back if is_ours else "/")
    if code := _chosen(request):
        browser.set_cookie(response, settings.LANGUAGE_COOKIE_NAME, code)
    return response


@for_anyone_in
@require_POST
def on_link(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if (code := _chosen(request)) and (reader := reader_of(viewer.link)):
        translation.activate(code)
        languages.note(reader, chosen=True)
    return in_browser(request)


def _chosen(request: HttpRequest) -> str:
    return languages.offered(request.POST.get("language", ""))
