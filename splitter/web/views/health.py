"""Pages for machines: the health check and robots.txt."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.http import require_safe
from psycopg.errors import ConnectionTimeout

from splitter.celery import LARGE, QUICK
from splitter.core.tick import SILENT_SECONDS, TICK
from splitter.hosting import broker, disk
from splitter.hosting.heartbeats import seen_within
from splitter.models import Heartbeat
from splitter.web.middleware import SECRET_PREFIXES


def _database_fault() -> str:
    try:
        Heartbeat.objects.exists()
    except DatabaseError as error:
        if isinstance(error.__cause__, ConnectionTimeout):
            return "The database does not answer. It may be frozen or cut off."
        return "The database is down, or refuses us."
    return ""


def _tick_fault() -> str:
    if seen_within(TICK, SILENT_SECONDS):
        return ""
    return f"The tick has not run for {SILENT_SECONDS} seconds: no launcher with workers is running."


def _worker_fault(queue: str) -> str:
    if seen_within(queue, SILENT_SECONDS):
        return ""
    # Workers are heard from by way of the tick and the broker.
    own = f"No {queue} worker has been heard from for {SILENT_SECONDS} seconds: all are stuck, busy or gone."
    return _tick_fault() or broker.fault() or own


# Each says what is wrong with its part, or nothing. Anyone may read it, so none quotes an error.
CHECKS: dict[str, Callable[[], str]] = {
    "database": _database_fault,
    "broker": broker.fault,
    "worker": partial(_worker_fault, QUICK),
    "large_worker": partial(_worker_fault, LARGE),
    "tick": _tick_fault,
    "disk": disk.trouble,
}


@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """200 when every part works, else 503 and the cause. `?check=database` asks about that part alone."""
    names = dict.fromkeys(request.GET.getlist("check") or CHECKS)
    if not names.keys() <= CHECKS.keys():
        return JsonResponse({"error": f"check must be one of: {', '.join(CHECKS)}"}, status=400)
    report: dict[str, str] = {}
    causes = []
    for name in names:
        if report.get("database") == "down" and name not in ("broker", "disk"):
            report[name] = "unknown"  # signs of life are kept in the database
            continue
        try:
            fault = CHECKS[name]()
            report[name] = "down" if fault else "ok"
        except DatabaseError:
            fault, report[name] = "Signs of life cannot be read from the database.", "unknown"
        if fault and fault not in causes:
            causes.append(fault)
    if causes:
        report["cause"] = " ".join(causes)  # text like every other value, for programs that expect that
    return JsonResponse(report, status=503 if causes else 200)


@require_safe
def robots(request: HttpRequest) -> HttpResponse:
    lines = ["User-agent: *", *(f"Disallow: {prefix}" for prefix in SECRET_PREFIXES)]
    return HttpResponse("\n".join(lines) + "\n", content_type="text/plain")
