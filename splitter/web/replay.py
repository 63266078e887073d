"""A request kept in a job's folder, and answered later by a worker.

Only a key's hash is ever stored, so the worker answers for a stand-in, which is exchanged on delivery.
"""

from __future__ import annotations

import json
import logging
import shutil
from contextlib import ExitStack
from typing import Any

from django.contrib import messages
from django.contrib.messages.middleware import MessageMiddleware
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.urls import resolve
from django.utils import translation

from splitter.hosting import disk, jobs
from splitter.models import Job, Link
from splitter.text import readers

from .access import Viewer, answer

logger = logging.getLogger(__name__)

STAND_IN = "key-of-the-job-s-link_"
KEPT = (
    *("HTTP_HOST", "SERVER_NAME", "SERVER_PORT", "HTTP_X_FORWARDED_PROTO", "HTTP_X_FORWARDED_FOR"),
    *("REMOTE_ADDR", "HTTP_ACCEPT", "HTTP_ACCEPT_LANGUAGE", "CSRF_COOKIE"),
)


def keep(job: Job, request: HttpRequest, viewer: Viewer) -> None:
    get_token(request)  # so that a form in the answer will be accepted from this browser
    files = [(field, file) for field in request.FILES for file in request.FILES.getlist(field)]
    kept = {
        "method": request.method,
        "path": request.path.replace(viewer.key, STAND_IN),
        "meta": {name: request.META[name] for name in KEPT if name in request.META},
        "language": translation.get_language(),
        "get": list(request.GET.lists()),
        "post": list(request.POST.lists()),
        "files": [(field, file.name, file.size) for field, file in files],
    }
    job.folder.mkdir(mode=0o700, parents=True)
    try:
        (job.folder / "request").mkdir()
        (job.folder / "request" / "form.json").write_text(json.dumps(kept))
        for number, (_field, file) in enumerate(files):
            file.seek(0)
            with (job.folder / "request" / str(number)).open("wb") as copy:
                shutil.copyfileobj(file, copy)
    except OSError:
        shutil.rmtree(job.folder, ignore_errors=True)
        raise


def work(job_id: int) -> None:
    mine = jobs.claim(job_id)
    if mine is None or (job := mine.first()) is None:
        return
    try:
        with jobs.working(mine):
            told = _answer(job)
        if mine.update(state=Job.State.DONE, answer=told):
            shutil.rmtree(job.folder / "request", ignore_errors=True)
    except Exception as error:
        if mine.exists() and not disk.is_full(error):
            logger.exception("Job %s failed.", job_id)
        mine.update(state=Job.State.FAILED, progress="job.full" if disk.is_full(error) else "job.crashed")
    jobs.ring_for_the_next()


def _answer(job: Job) -> dict[str, Any]:
    kept = json.loads((job.folder / "request" / "form.json").read_text())
    link = Link.objects.select_related("split", "member").get(pk=job.link_id)
    with ExitStack() as stack:
        request = _rebuilt(kept)
        for number, (field, name, size) in enumerate(kept["files"]):
            file = stack.enter_context((job.folder / "request" / str(number)).open("rb"))
            request.FILES.appendlist(field, UploadedFile(file, name, size=size))
        stack.enter_context(translation.override(kept["language"]))
        stack.enter_context(readers.accepting(request.headers.get("Accept-Language", "")))
        response = _respond(request, link)
    (job.folder / "answer").write_bytes(response.content)
    said = [(one.level, str(one.message), one.extra_tags) for one in messages.get_messages(request)]
    return {"status": response.status_code, "headers": dict(response.headers), "messages": said}


def _rebuilt(kept: dict[str, Any]) -> HttpRequest:
    request = HttpRequest()
    request.method, request.path, request.path_info = kept["method"], kept["path"], kept["path"]
    request.META.update(kept["meta"])
    request.GET, request.POST = (_fields(kept[part]) for part in ("get", "post"))
    MessageMiddleware(lambda _: HttpResponse()).process_request(request)
    return request


def _fields(lists: list[tuple[str, list[str]]]) -> Any:
    fields = QueryDict(mutable=True)
    for name, values in lists:
        fields.setlist(name, values)
    return fields


def _respond(request: HttpRequest, link: Link) -> Any:
    match = resolve(request.path)
    arguments = {name: value for name, value in match.kwargs.items() if name != "key"}
    try:
        if link.ended:
            raise Http404
        view = match.func.heavy_view  # type: ignore[attr-defined]
        return answer(request, Viewer(STAND_IN, link), lambda *given: view(*given, **arguments))
    except Http404:
        return render(request, "web/errors/not_found.html", status=404)


def is_file(job: Job) -> bool:
    return bool(job.answer and "Content-Disposition" in job.answer["headers"])


def deliver(job: Job, request: HttpRequest, viewer: Viewer) -> HttpResponseBase:
    """A message is told once."""
    assert job.answer is not None
    if job.answer["messages"]:
        Job.objects.filter(pk=job.pk).update(answer=job.answer | {"messages": []})
    for level, text, tags in job.answer["messages"]:
        messages.add_message(request, level, text, tags)
    path = job.folder / "answer"
    response: HttpResponseBase
    if is_file(job):
        response = FileResponse(path.open("rb"))
    else:
        response = HttpResponse(path.read_bytes().replace(STAND_IN.encode(), viewer.key.encode()))
    response.status_code = job.answer["status"]
    for name, value in job.answer["headers"].items():
        response[name] = value.replace(STAND_IN, viewer.key)
    return response
