"""Keeping photos: one that becomes a new item, or one more of an item."""

from __future__ import annotations

import hashlib
from pathlib import PurePath

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter.core import history, items, rules
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.hosting import disk
from splitter.models import Item, Split
from splitter.models.goods import MOST_PHOTOS, Photo
from splitter.text.names import tidy

from . import pictures


def add_photo_as_item(split: Split, filename: str, data: bytes, room: str = "") -> bool:
    """Returns whether it is new: sending a batch again after a lost connection doubles nothing."""
    picture, upload = _read(filename, data)
    with transaction.atomic():
        lock(split.pk)
        if split.photos.filter(upload=upload).exists():
            return False
        name = tidy(PurePath(filename).stem.replace("_", " "))[:200] or _("Photo")
        item = Item(name=name, location=room)
        items.add_items(split, [item])
        keep([(item, picture)], upload)
    return True


def add_photo(item: Item, filename: str, data: bytes) -> bool:
    picture, upload = _read(filename, data)
    with transaction.atomic():
        split = _lock_item(item)
        if item.photos.filter(upload=upload).exists():
            return False
        if item.photos.count() >= MOST_PHOTOS:
            raise Refused(
                _("“%(filename)s” was not added: a thing can have at most %(most)s photos.")
                % {"filename": filename, "most": MOST_PHOTOS}
            )
        keep([(item, picture)], upload)
        if not split.is_preparing:
            history.record(split, "photo.added", name=item.name)
    return True


@transaction.atomic
def remove_photo(item: Item, name: str) -> None:
    split = _lock_item(item)
    if item.photos.filter(name=name).delete()[0] and not split.is_preparing:
        history.record(split, "photo.removed", name=item.name)


def say_added(count: int) -> str:
    """With the number left for the caller to fill in, which may be the page's script."""
    return ngettext("Added %(count)s photo.", "Added %(count)s photos.", count)


def keep(taken: list[tuple[Item, pictures.Picture]], upload: str = "") -> None:
    """The files are written first, so that no row is ever without them."""
    rows = [
        Photo(split_id=item.split_id, item=item, upload=upload, width=picture.width, height=picture.height)
        for item, picture in taken
    ]
    try:
        for row, (_item, picture) in zip(rows, taken, strict=True):
            row.large.parent.mkdir(parents=True, exist_ok=True)
            row.large.write_bytes(picture.large)
            row.thumbnail.write_bytes(picture.thumbnail)
        Photo.objects.bulk_create(rows)
    except Exception as error:
        for path in (path for row in rows for path in row.files):
            path.unlink(missing_ok=True)
        if disk.is_full(error):
            raise disk.DiskFull from error
        raise


def _read(filename: str, data: bytes) -> tuple[pictures.Picture, str]:
    try:
        picture = pictures.prepare(filename, data)
    except pictures.PhotoError as error:
        raise Refused(str(error)) from None
    return picture, hashlib.sha256(filename.encode(errors="replace") + data).hexdigest()


def _lock_item(item: Item) -> Split:
    split = lock(item.split_id)
    rules.require(rules.change(split))
    if not split.items.filter(pk=item.pk).exists():
        raise Refused(_("“%(name)s” has been removed since this page was opened.") % {"name": item.name})
    return split
