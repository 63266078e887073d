"""Tags and filters that every template has."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import template
from django.conf import settings
from django.forms import BoundField
from django.http import HttpRequest
from django.http.request import split_domain_port
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from splitter.core import (
    blockers,
    history,
    languages,
    letters,
    lifecycle,
    openness,
    ratings,
    retention,
    rules,
)
from splitter.hosting.campus import Host, Provider
from splitter.models import Event, Item, Member, Split
from splitter.models.member import shares_of
from splitter.text import dates, language, lists, numbers, readers
from splitter.text import money as amounts

from . import browser
from .languages import reader_of
from .views.shared import stamp

register = template.Library()
register.simple_tag(retention.deletion_date)
register.simple_tag(letters.delivery)
register.filter("in_words", history.in_words)
register.filter("moment", dates.moment)
register.filter("local_moment", dates.local_moment)
register.filter("day", dates.day, expects_localtime=True)
register.filter("plain", numbers.plain)
register.filter("number", readers.number)
register.filter("percent", readers.percent)
register.filter("share", readers.share_text)


@register.filter
def say(code: str, params: dict[str, Any] | None = None) -> str:
    """A `detail` is the solver's own words, which stay English."""
    said = history.say(code, params)
    if not (params and params.get("detail")):
        return said
    return format_html('{}<span lang="en">{}</span>{}', *said.partition(params["detail"]))


@register.filter
def listing(names: Iterable[object], most: int = 6) -> str:
    return lists.listing(names, most)


@register.filter
def money(amount: Decimal, split: Split) -> str:
    return amounts.format_money(amount, split.currency, brief=True)


@register.filter
def price(item: Item, split: Split) -> Decimal:
    return item.price_in(split)


@register.filter
def before_fold(things: Sequence[object]) -> Sequence[object]:
    """A fold is worth opening only if it hides more than a few."""
    return things if len(things) <= 18 else things[:12]


@register.filter
def after_fold(things: Sequence[object]) -> Sequence[object]:
    return things[len(before_fold(things)) :]


@register.filter
def is_local(request: HttpRequest) -> bool:
    return split_domain_port(request.get_host())[0] in ("127.0.0.1", "localhost", "[::1]")


@register.simple_tag
def mail_enabled() -> bool:
    return settings.MAIL_ENABLED


@register.simple_tag(takes_context=True)
def own_url(context: template.Context, route: str, *args: object) -> str:
    """The viewer's side of a route that exists as both `organiser-…` and `member-…`."""
    viewer = context["viewer"]
    return viewer.url(f"{'organiser' if viewer.is_organiser else 'member'}-{route}", *args)


@register.simple_tag(takes_context=True)
def absolute(context: template.RequestContext, route: str, *args: object) -> str:
    """Nothing for an invitation where the viewer may only look: with it, they could act as a member."""
    if route.endswith("invitation") and "viewer" in context and context["viewer"].link.is_read_only:
        return ""
    return context.request.build_absolute_uri(reverse(route, args=args))


@register.inclusion_tag("web/parts/languages.html", takes_context=True)
def language_menu(context: template.Context) -> dict[str, Any]:
    """It leads back to this page. The answer to a form cannot be fetched again, so that one is left open."""
    request, viewer = context["request"], context.get("viewer")
    query = request.GET.copy()
    query.pop("language", None)
    here = f"{request.path}?{query.urlencode()}".removesuffix("?")
    is_own = viewer and reader_of(viewer.link)
    return {
        "action": own_url(context, "language") if is_own else reverse("language"),
        "next": viewer.home if viewer and request.method == "POST" else here,
        "holds_work": request.method == "POST",
        "languages": language_names(),
        "current": translation.get_language(),
        "short": readers.locale().language,
    }


@register.simple_tag
def language_names() -> dict[str, str]:
    return languages.names()


@register.simple_tag
def host() -> Host:
    return settings.HOST


@register.simple_tag
def sign_in_provider() -> Provider | None:
    return settings.SIGN_IN


@dataclass(frozen=True)
class _ToCopy:
    text: str
    language: str  # blank if it is that of the page

    def __str__(self) -> str:
        return self.text


@register.simple_tag
def letter(kind: str, split: Split, member: Member | None, link: str) -> _ToCopy:
    code = languages.offered(languages.of(split, member)) or language.ENGLISH
    return _ToCopy(letters.written(kind, split, member, link)[1], "" if code == language.current() else code)


@register.inclusion_tag("web/parts/field.html")
def field(bound: BoundField) -> dict[str, Any]:
    return {"field": bound, "kind": bound.widget_type}


@register.simple_tag(takes_context=True)
def tab(context: template.RequestContext, route: str, label: str, *also: str) -> SafeString:
    """Current on its own pages, and on the routes named in `also`."""
    viewer, path = context["viewer"], context.request.path
    url = viewer.url(route)
    inside = path == url or (url != viewer.home and path.startswith(url))
    current = mark_safe(' aria-current="page"' if inside or path in map(viewer.url, also) else "")
    return format_html('<a href="{}"{}>{}</a>', url, current, label)


@register.simple_tag
def terms(split: Split, member: Member | None = None) -> str:
    """What a member is told before they rate."""
    people = [] if split.kind.anonymous else list(split.members.all())
    unknown = blockers.without_a_share(split, people)
    shares = shares_of(people)
    named = [
        f"{person.name} {readers.share_text(share)}" for person, share in zip(people, shares, strict=True)
    ]
    context = {
        "without_a_share": unknown,
        "split": split,
        "member": member,
        "organiser": next((person for person in people if person.is_organiser), None),
        "shares": named if len(set(shares)) > 1 else [],
    }
    return render_to_string(split.kind.templates("web/parts/terms.html"), context)


@register.simple_tag
def values_openness(split: Split, member: Member | None) -> openness.Openness | None:
    return openness.of(split, split.published, member) if split.published else None


register.simple_tag(stamp)
register.simple_tag(lifecycle.due_to_close)
register.simple_tag(blockers.time_granted)
register.simple_tag(lifecycle.shown_at_closing)
register.simple_tag(ratings.shown_in_list)


@register.simple_tag
def why_not(rule: str, *subjects: object) -> str:
    """Asks the rule that the action will ask."""
    return getattr(rules, rule)(*subjects)


@register.simple_tag
def latest_news(split: Split) -> Event | None:
    """How a request to reopen ended, or why a result was held back, while that is the latest news."""
    return split.events.last() if split.has_news else None


@register.simple_tag(takes_context=True)
def organiser_key(context: template.RequestContext, member: Member) -> str:
    """Only from this browser's memory, since her personal link alone must not open her overview."""
    held = browser.links(context.request) if member.is_organiser else []
    return next((key for key, link in held if link.is_organisers and link.split_id == member.split_id), "")
