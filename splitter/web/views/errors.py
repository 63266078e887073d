"""Pages for a wrong link, a stale form and a fault of ours."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return render(request, "web/errors/not_found.html", status=404)


def server_error(request: HttpRequest) -> HttpResponse:
    context = {
        "title": _("Something went wrong on our side"),
        "reason": _("What was saved before is safe. Please try again."),
    }
    return HttpResponse(render_to_string("web/errors/refused.html", context), status=500)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Offer to send the form again, but only if it came from one of our own pages."""
    ours = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        if name != "csrfmiddlewaretoken"
        for value in values
    ]
    return render(
        request, "web/errors/stale.html", {"ours": ours and not request.FILES, "fields": fields}, status=403
    )
