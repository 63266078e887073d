"""Three housemates move out. They want some of the same things, and can still end without envy."""

from __future__ import annotations

from django.utils import timezone

from splitter.core import lifecycle, splits
from splitter.models import Item, Member, Rating, Split

PEOPLE = ("Ana", "Ben", "Chidi")
THINGS = {  # quantity, then each person's value
    "Piano": (1, 30, 20, 10),
    "Green sofa": (1, 3, 30, 10),
    "Record player": (1, 10, 3, 30),
    "Espresso machine": (1, 10, 3, 1),
    "Kitchen table": (1, 3, 0, 3),
    "Kitchen chair": (4, 1, 0, 1),
    "Wool rug": (1, 3, 1, 0),
    "Floor lamp": (1, 0, 1, 7),
    "Monstera plant": (1, 1, 1, 3),
    "Board games": (1, 0, 3, 1),
    "Wobbly ironing board": (1, 0, 0, 0),
}


def build() -> Member:
    now = timezone.now()
    split = Split(title="Leaving 14 Mill Lane", is_example=True, link_saved=True)
    members = [Member(name=name, claimed_at=now, finished_at=now) for name in PEOPLE]
    items = [Item(name=name, quantity=quantity) for name, (quantity, *_) in THINGS.items()]
    splits.create_split(split, members, items)
    Rating.objects.bulk_create(
        Rating(member=member, item=item, value=value)
        for item in items
        for member, value in zip(members, THINGS[item.name][1:], strict=True)
    )
    lifecycle.close(split)
    return members[0]
