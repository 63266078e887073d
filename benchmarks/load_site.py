"""The site's settings and routes, plus the yardstick: a bare view that writes one row."""

from __future__ import annotations

import secrets
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import include, path
from django.utils import timezone

from splitter.settings import *  # noqa: F403

ROOT_URLCONF = __name__


def bare(request: HttpRequest) -> HttpResponse:
    from splitter.models import Tally

    Tally.objects.create(key=secrets.token_hex(16), ends_at=timezone.now())
    return HttpResponse()


def __getattr__(name: str) -> Any:
    """The routes import models, which cannot be loaded while the settings are."""
    if name == "urlpatterns":
        return [path("", include("splitter.urls")), path("bare/", bare)]
    raise AttributeError(name)
