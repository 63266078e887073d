"""Three housemates move out. They want some of the same things, and can still end without envy."""

from __future__ import annotations

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from splitter.core import lifecycle, splits
from splitter.models import Item, Member, Rating, Split

PEOPLE = ("Ana", "Ben", "Chidi")
THINGS = {  # quantity, then each person's value
    gettext_noop("Piano"): (1, 30, 20, 10),
    gettext_noop("Green sofa"): (1, 3, 30, 10),
    gettext_noop("Record player"): (1, 10, 3, 30),
    gettext_noop("Espresso machine"): (1, 10, 3, 1),
    gettext_noop("Kitchen table"): (1, 3, 0, 3),
    gettext_noop("Kitchen chair"): (4, 1, 0, 1),
    gettext_noop("Wool rug"): (1, 3, 1, 0),
    gettext_noop("Floor lamp"): (1, 0, 1, 7),
    gettext_noop("Monstera plant"): (1, 1, 1, 3),
    gettext_noop("Board games"): (1, 0, 3, 1),
    gettext_noop("Wobbly ironing board"): (1, 0, 0, 0),
}


def build() -> Member:
    now = timezone.now()
    split = Split(title=_("Leaving 14 Mill Lane"), seed=1, is_example=True, link_saved=True)
    members = [Member(name=name, claimed_at=now, finished_at=now) for name in PEOPLE]
    items = [Item(name=_(name), quantity=quantity) for name, (quantity, *_values) in THINGS.items()]
    splits.create_split(split, members, items)
    Rating.objects.bulk_create(
        Rating(member=member, item=item, value=value)
        for item, (_quantity, *values) in zip(items, THINGS.values(), strict=True)
        for member, value in zip(members, values, strict=True)
    )
    lifecycle.close(split)
    return members[0]
