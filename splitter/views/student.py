"""What a student sees once a run is published."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse

from splitter.outcome import Outcome

from .access import Viewer


def result(request: HttpRequest, viewer: Viewer, outcome: Outcome) -> HttpResponse:
    raise NotImplementedError
