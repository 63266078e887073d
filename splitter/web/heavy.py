"""Heavy work leaves the request. A browser gets a page that waits, and a program its answer as ever."""

from __future__ import annotations

import threading
import time
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh

from splitter.celery import QUICK
from splitter.core import history, pacing
from splitter.core.errors import Refused
from splitter.core.seen import digest_of
from splitter.core.tick import SILENT_SECONDS
from splitter.hosting import disk, heartbeats, jobs
from splitter.models import Job
from splitter.text import readers

from . import replay
from .access import View, Viewer, for_anyone_in, page
from .refusal import refused

BROWSER_SECONDS = 1.5  # what ends sooner needs no page that waits
MOST_WAITING, MOST_KEPT = 4, 8  # for one link
_waiters = threading.BoundedSemaphore(8)  # of a web process's threads


class _TooHeavy(Exception):
    pass


def leave_request(is_heavy: bool) -> None:
    """Call in a `heavy` view, before it has changed anything. A worker then runs the view from its start."""
    if is_heavy and not jobs.is_at_work():
        raise _TooHeavy


def heavy(view: View) -> View:
    """Goes below a guard that takes no lock."""

    @wraps(view)
    def answered(request: HttpRequest, viewer: Viewer, **arguments: Any) -> HttpResponseBase:
        try:
            return view(request, viewer, **arguments)
        except _TooHeavy:
            return _hand_over(request, viewer)

    vars(answered)["heavy_view"] = view
    return answered


def heavy_download(view: View) -> View:
    @wraps(view)
    def download(request: HttpRequest, viewer: Viewer, **arguments: Any) -> HttpResponseBase:
        leave_request(pacing.is_large(viewer.split))
        jobs.report("job.writing")
        return view(request, viewer, **arguments)

    return heavy(download)


def _hand_over(request: HttpRequest, viewer: Viewer) -> HttpResponseBase:
    is_browser = "text/html" in request.headers.get("Accept", "")
    may_wait = _waiters.acquire(blocking=False)
    try:
        if not (may_wait or is_browser):
            return _sorry(request, _("The site is busy with other large files. Please try again shortly."))
        job = _job_for(request, viewer)
        if may_wait:
            job = _wait_for(job, BROWSER_SECONDS if is_browser else None)
    finally:
        if may_wait:
            _waiters.release()
    if job.state == Job.State.DONE:
        return replay.deliver(job, request, viewer)
    if is_browser:
        return redirect(viewer.url(f"{'organiser' if viewer.is_organiser else 'member'}-work", job.name))
    return _sorry(request, history.say(job.progress), 507 if job.progress == "job.full" else 503)


def _job_for(request: HttpRequest, viewer: Viewer) -> Job:
    files = [(file.name, file.size or 0) for field in request.FILES for file in request.FILES.getlist(field)]
    fields = [pair for pair in request.POST.lists() if pair[0] != "csrfmiddlewaretoken"]
    digest = digest_of(request.method, request.get_full_path(), fields, files, readers.tag())
    working = viewer.link.jobs.filter(state__in=Job.WORKING)
    if same := working.filter(digest=digest).first():
        return same
    if working.count() >= MOST_WAITING:
        raise Refused(_("Several large files of yours are still being worked on. Please wait for them."))
    if files or "table" in request.POST or "text" in request.POST:  # not for a download, or an undoing
        disk.require_room(sum(size for _name, size in files))
    ended = viewer.link.jobs.exclude(state__in=Job.WORKING).order_by("-pk").values_list("pk", flat=True)
    Job.objects.filter(pk__in=list(ended[MOST_KEPT:])).delete()
    job = Job(split=viewer.split, link=viewer.link, digest=digest)
    replay.keep(job, request, viewer)
    job.save()
    jobs.ring(job)
    return job


def _wait_for(job: Job, seconds: float | None) -> Job:
    """A program cannot be told to come back, so where no worker is alive, its work is done here."""
    began, pause = time.monotonic(), 0.05
    while job.is_working and (seconds is None or time.monotonic() - began < seconds):
        if seconds is None and not heartbeats.seen_within(QUICK, SILENT_SECONDS):
            jobs.sweep()
            replay.work(job.pk)
        time.sleep(pause)
        pause = min(1.3 * pause, 0.5)
        if (found := Job.objects.filter(pk=job.pk).first()) is None:
            raise Refused(_("Something changed while this was being worked on. Please try again."))
        job = found
    return job


def _sorry(request: HttpRequest, reason: str, status: int = 503) -> HttpResponse:
    return refused(request, status, _("That did not go through"), reason, wait=30)


@for_anyone_in(locks=False)
def waiting_page(request: HttpRequest, viewer: Viewer, name: str) -> HttpResponseBase:
    job = viewer.link.jobs.filter(name=name).first()
    if job is None:
        raise Refused(_("That was kept for an hour at most, and is gone. Please ask for it again."))
    if request.method == "POST":
        if Job.objects.filter(pk=job.pk, state=Job.State.FAILED).update(state=Job.State.WAITING):
            jobs.ring(job)
        return redirect(request.path)
    context = {"job": job, "has_worker": heartbeats.seen_within(QUICK, SILENT_SECONDS)}
    if "HX-Request" in request.headers:
        return (
            page(request, viewer, "web/parts/job.html", context)
            if job.is_working
            else HttpResponseClientRefresh()
        )
    if job.state == Job.State.DONE and ("get" in request.GET or not replay.is_file(job)):
        return replay.deliver(job, request, viewer)
    return page(request, viewer, "web/job.html", context)
