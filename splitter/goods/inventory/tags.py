"""What the estate's parts of other pages need to know."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from django import template
from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter.core.outcome import Lot
from splitter.goods.explanation import Explanation
from splitter.models import Item, Member, Split
from splitter.models.goods import Photo, SaleWish
from splitter.text import readers
from splitter.web.tags import after_fold, own_url

from . import browsing, photos, pictures
from .bulk_form import BulkForm

register = template.Library()


@register.filter
def at(mapping: Mapping[Any, Any], key: Any) -> Any:
    return mapping.get(key)


@register.filter
def numbered(number: int) -> str:
    # Translators: a thing's number in the inventory.
    return _("No. %(number)s") % {"number": number}


@register.filter
def cover(item: Item) -> Photo | None:
    """For an item whose photos, and those of its parts, are prefetched."""
    parts = item.parts.all() if item.is_set else ()
    return next((photo for thing in (item, *parts) for photo in thing.photos.all()), None)


@register.filter
def dearest_first(lots: list[Lot], explanation: Explanation | None) -> list[Lot]:
    """By the reader's own values, where they may be used."""
    return sorted(lots, key=lambda lot: -explanation.ratings[lot.index] * lot.units) if explanation else lots


@register.filter
def dearest_if_folded(lots: list[Lot], explanation: Explanation | None) -> list[Lot]:
    """What matters most must not be behind the fold."""
    return dearest_first(lots, explanation) if after_fold(lots) else lots


@register.simple_tag(takes_context=True)
def thumb(context: template.Context, photo: Photo | None) -> SafeString:
    """The thing's name always stands beside it, so it has no text of its own."""
    if not photo:
        return mark_safe('<span class="thumb"></span>')
    return format_html(
        '<img class="thumb" src="{}" alt="" loading="lazy">', own_url(context, "thumbnail", photo.name)
    )


@register.simple_tag
def covers(split: Split) -> dict[int, Photo]:
    return browsing.covers(split.pk)


@register.simple_tag
def bulk_acts(split: Split) -> dict[str, str]:
    return BulkForm.acts(split)


@register.simple_tag
def outsized(split: Split) -> list[tuple[browsing.Outsized, list[Member]]]:
    """Each thing that outweighs a share, with the members who have asked for it to be sold."""
    wishes = list(SaleWish.objects.filter(item__split=split).select_related("member"))
    return [
        (big, [wish.member for wish in wishes if wish.item_id == big.item.pk])
        for big in browsing.outsized(split)
    ]


@register.simple_tag
def upload_words() -> SafeString:
    """Attributes with what the script says, in which it fills in {0} and {1}."""
    given = {"name": "{0}", "count": "{0}", "total": "{1}", "most": pictures.MAX_BYTES // 10**6}
    words = {
        "sending": _("Sending photo %(count)s of %(total)s. Keep this page open."),
        "large": _("“%(name)s” is too large: the limit is %(most)s MB. Send a smaller copy."),
        "turned-away": _("“%(name)s” is larger than this server accepts."),
        "full": _("“%(name)s” was not added: this site has no room left. Please tell whoever runs it."),
        **_plurals("added", photos.say_added),
        **_plurals(
            "repeated",
            lambda n: ngettext("%(count)s had been added before.", "%(count)s had been added before.", n),
        ),
        **_plurals(
            "refused", lambda n: ngettext("%(count)s could not be used:", "%(count)s could not be used:", n)
        ),
        **_plurals(
            "unsent",
            lambda n: ngettext(
                "%(count)s photo did not get through.", "%(count)s photos did not get through.", n
            ),
        ),
    }
    return flatatt({f"data-say-{name}": text % given for name, text in words.items()})


@register.simple_tag
def bulk_words() -> SafeString:
    words = _plurals("chosen", lambda n: ngettext("With %(count)s thing…", "With %(count)s things…", n))
    return flatatt({f"data-say-{name}": text % {"count": "{0}"} for name, text in words.items()})


def _plurals(name: str, say: Callable[[int], str]) -> dict[str, str]:
    """A sentence for each of the language's plural forms, by the names that a browser has for them."""
    samples = {readers.locale().plural_form(count): count for count in range(25)}
    return {f"{name}-{form}": say(count) for form, count in ({"other": 2} | samples).items()}
