"""Who is asking. Every private view is wrapped by `for_organiser`, `for_member` or `for_anyone_in`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.template.loader import select_template
from django.urls import reverse
from django.utils import timezone

from splitter.core import devices, links
from splitter.core.errors import Refused
from splitter.core.outcome import Outcome
from splitter.models import Link, Member, Split, Visit
from splitter.models.member import digest
from splitter.web.forms.lists import WordForm

from . import browser

View = Callable[..., HttpResponseBase]


@dataclass(frozen=True)
class Viewer:
    key: str
    split: Split
    own: Member | None  # None for the organiser's link
    other_browsers: int = 0
    unexplained_browsers: int = 0

    @property
    def member(self) -> Member:
        assert self.own is not None
        return self.own

    @property
    def is_organiser(self) -> bool:
        return self.own is None

    @property
    def home(self) -> str:
        return self.url("organiser" if self.own is None else "member")

    def url(self, route: str, *args: object) -> str:
        return reverse(route, args=[self.key, *args])


class LinkGuard:
    """Wraps a view as `@for_member`, or as `@for_member(needs="swaps")` if only some kinds have it."""

    def __init__(self, prefix: str | None, columns: tuple[str, ...] = (), needs: str = "") -> None:
        self.prefix, self.columns, self.needs = prefix, columns, needs

    def __call__(self, view: View | None = None, *, needs: str = "") -> Any:
        return LinkGuard(self.prefix, self.columns, needs) if view is None else _guard(view, self)


for_organiser = LinkGuard("/o/")
for_member = LinkGuard("/m/")
for_anyone_in = LinkGuard(None)  # for a view routed under both: each takes only its own kind of link
# For the autosave. Other columns load when asked for, which halves the look-up's cost.
for_member_lightly = LinkGuard(
    "/m/",
    ("ended", "was_handed_on", "split__time_zone", "member__split", "member__invitation", "member__unit"),
)


def page(
    request: HttpRequest,
    viewer: Viewer,
    template: str,
    context: dict[str, Any] | None = None,
    status: int = 200,
) -> HttpResponse:
    base: dict[str, Any] = {"viewer": viewer, "key": viewer.key, "split": viewer.split, "member": viewer.own}
    templates = viewer.split.kind.templates
    base["frame"] = select_template(templates("web/frame.html"))
    return render(request, templates(template), {**base, **(context or {})}, status=status)


@contextmanager
def refusals_on(form: BaseForm, field: str | None = None) -> Iterator[None]:
    """Show an action's refusal in the form, which still holds what was typed."""
    try:
        yield
    except Refused as refusal:
        form.add_error(field, str(refusal))


def posted_number(request: HttpRequest, name: str = "version") -> int:
    """A whole number from a hidden field; anything else is 0, which matches no version or row."""
    text = request.POST.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 16 else 0


def _guard(view: View, guard: LinkGuard) -> View:
    known = Link.objects.select_related("split", "member")
    if guard.columns:
        known = known.only(*guard.columns)

    @wraps(view)
    def guarded(request: HttpRequest, key: str, **kwargs: Any) -> HttpResponseBase:
        link = next(iter(known.filter(digest=digest(key))), None)
        if link and link.ended:
            return _ended(request, key, link)
        if link is None or (link.member is None) != ((guard.prefix or request.path[:3]) == "/o/"):
            raise Http404
        if guard.needs and guard.needs not in link.split.kind.features:
            raise Http404
        if handover := devices.shutting(link, browser.name(request)):
            return render(
                request, "web/join/come_back.html", {"handover": handover, "form": WordForm()}, status=403
            )
        is_new_here = request.method == "GET" and key not in browser.keys(request)
        if is_new_here and link.member:
            links.note_shared(link.member, [held for _, held in browser.links(request)])
        viewer = _viewer(request, key, link)
        with timezone.override(link.split.time_zone):
            try:
                response = view(request, viewer, **kwargs)
            except Refused as refusal:
                messages.error(request, str(refusal))
                response = redirect(viewer.home)
        browser.remember(request, response, key if is_new_here else None)
        return response

    return guarded


def _viewer(request: HttpRequest, key: str, link: Link) -> Viewer:
    if link.member is None:
        return Viewer(key, link.split, None)
    link.member.split = link.split
    visits = dict(Visit.objects.filter(member_id=link.member.pk).values_list("browser", "others_accepted"))
    accepted = visits.pop(digest(browser.name(request)), None)
    if accepted is None:
        links.note_visit(link.member, browser.name(request))
    return Viewer(key, link.split, link.member, len(visits), len(visits) - (accepted or 0))


def _ended(request: HttpRequest, key: str, link: Link) -> HttpResponse:
    successor = links.successor(key, browser.name(request))
    if links.just_issued(successor):
        return redirect("member-link", successor)
    return render(request, "web/errors/ended.html", {"why": link.ended}, status=410)


def outcome_of(viewer: Viewer) -> Outcome:
    outcome = Outcome.published(viewer.split)
    if outcome is None:
        raise Refused("That page is there once the split has a result.")
    return outcome
