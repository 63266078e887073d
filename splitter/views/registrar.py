"""The registrar's page."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse

from .access import Viewer


def home(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    raise NotImplementedError
