"""Further organiser links, each with a name. Everyone is told of them, and of what is done through them."""

from __future__ import annotations

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from splitter.models import Link, Split
from splitter.models.member import digest
from splitter.text.names import name_key

from . import history
from .errors import Refused
from .locks import lock

MOST = 50


def of(split: Split) -> QuerySet[Link]:
    return split.links.filter(is_organisers=True, ended="").exclude(name="").order_by("pk")


@transaction.atomic
def add(split: Split, name: str, is_read_only: bool, key: str) -> None:
    """A form that is sent twice brings the same `key`, and makes one link."""
    known = list(of(lock(split.pk)))
    if any(link.digest == digest(key) for link in known):
        return
    if Link.objects.filter(digest=digest(key)).exists():
        raise Refused(_("That link has been ended. Please open this page afresh to make another."))
    if name_key(name) in (name_key(link.name) for link in known):
        raise Refused(_("%(name)s already has a link. End that one first.") % {"name": name})
    if len(known) >= MOST:
        raise Refused(_("A split can have at most %(most)d further links.") % {"most": MOST})
    Link.objects.create(
        split=split, is_organisers=True, name=name, is_read_only=is_read_only, digest=digest(key)
    )
    history.record(split, "colleague.reads" if is_read_only else "colleague.added", name=name)


@transaction.atomic
def end(split: Split, link_id: int) -> None:
    if link := of(lock(split.pk)).filter(pk=link_id).first():
        link.jobs.all().delete()
        Link.objects.filter(pk=link.pk).update(ended="ended.revoked")
        history.record(split, "colleague.ended", name=link.name)
