"""Pages for machines: the health check and robots.txt."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.http import require_safe

from splitter.celery import LARGE, QUICK
from splitter.core.tick import SILENT_SECONDS, TICK
from splitter.hosting import broker
from splitter.hosting.heartbeats import seen_within
from splitter.models import Heartbeat
from splitter.web.middleware import SECRET_PREFIXES


def _database_answers() -> bool:
    Heartbeat.objects.exists()
    return True


CHECKS: dict[str, Callable[[], bool]] = {
    "database": _database_answers,
    "broker": broker.answers,
    "worker": partial(seen_within, QUICK, SILENT_SECONDS),
    "large_worker": partial(seen_within, LARGE, SILENT_SECONDS),
    "tick": partial(seen_within, TICK, SILENT_SECONDS),
}


@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """200 when every part works, else 503. `?check=database` asks about that part alone."""
    names = dict.fromkeys(request.GET.getlist("check") or CHECKS)
    if not names.keys() <= CHECKS.keys():
        return JsonResponse({"error": f"check must be one of: {', '.join(CHECKS)}"}, status=400)
    report: dict[str, str] = {}
    for name in names:
        if report.get("database") == "down" and name != "broker":
            report[name] = "unknown"  # signs of life are kept in the database
            continue
        try:
            report[name] = "ok" if CHECKS[name]() else "down"
        except DatabaseError:
            report[name] = "down" if name == "database" else "unknown"
    return JsonResponse(report, status=200 if set(report.values()) == {"ok"} else 503)


@require_safe
def robots(request: HttpRequest) -> HttpResponse:
    lines = ["User-agent: *", *(f"Disallow: {prefix}" for prefix in SECRET_PREFIXES)]
    return HttpResponse("\n".join(lines) + "\n", content_type="text/plain")
