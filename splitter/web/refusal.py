"""The page that says why a request was not carried out."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render


def refused(request: HttpRequest, status: int, title: str, reason: str, wait: int = 0) -> HttpResponse:
    response = render(request, "web/errors/refused.html", {"title": title, "reason": reason}, status=status)
    if wait:
        response.headers["Retry-After"] = str(wait)
    return response
