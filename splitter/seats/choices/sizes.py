"""Whether the sizes of the groups leave a place for everyone, and which to change if they do not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter.core.standing import is_open
from splitter.models import Item, Member
from splitter.text.lists import listing

Size = tuple[int, int]  # smallest and largest
MOST_REMEDIES = 3


def troubles(items: Sequence[Item], members: Sequence[Member]) -> list[str]:
    """Exact for the sizes alone. With closed choices and placements by hand, it finds the plain cases."""
    if not (items and members):
        return []
    found = list(_of_sizes(items, len(members)))
    if not found:
        for groups, people in Counter(tuple(member.groups) for member in members).items():
            places = sum(item.quantity for item in items if is_open(item.closed_to, groups))
            if places < people:
                text = _(
                    "People in %(groups)s: %(people)d. Places open to them: %(places)d. Open more to them."
                )
                found.append(text % {"groups": listing(groups), "people": people, "places": places})
    fixed = Counter(number for member in members for number in member.required)
    text = _("You have put %(fixed)d people in “%(name)s”, whose largest size is %(most)d.")
    return found + [
        text % {"fixed": fixed[item.number], "name": item.name, "most": item.quantity}
        for item in items
        if fixed[item.number] > item.quantity
    ]


def _of_sizes(items: Sequence[Item], people: int) -> Iterator[str]:
    if (short := people - sum(item.quantity for item in items)) > 0:
        yield ngettext(
            "There are %(people)d people and too few places. Add %(short)d place, with a larger size or "
            "another choice.",
            "There are %(people)d people and too few places. Add %(short)d places, with larger sizes or "
            "more choices.",
            short,
        ) % {"people": people, "short": short}
        return
    sizes = Counter(map(_size, items))
    if _totals(sizes, people) >> people:
        return
    text = _("No groups of these sizes add up to %(people)d people, so someone would get no place.")
    remedies = sorted(_remedies(items, sizes, people))[:MOST_REMEDIES]
    yield " ".join([text % {"people": people}, *(remedy for _change, remedy in remedies)])


def _remedies(items: Sequence[Item], sizes: Counter[Size], people: int) -> Iterator[tuple[int, str]]:
    """For one choice of each size, the least change that is enough by itself."""
    for (least, most), item in {_size(item): item for item in reversed(items)}.items():
        others = _totals(sizes - Counter([(least, most)]), people)
        fitting = [size for size in range(1, people + 1) if others >> (people - size) & 1]
        if lower := max((size for size in fitting if size < least), default=0):
            text = _("It works if the smallest size of “%(name)s” is %(size)d.")
            yield least - lower, text % {"name": item.name, "size": lower}
        if higher := min((size for size in fitting if size > most), default=0):
            text = _("It works if the largest size of “%(name)s” is %(size)d.")
            yield higher - most, text % {"name": item.name, "size": higher}


def _size(item: Item) -> Size:
    return max(item.least, 1), item.quantity


def _totals(sizes: Mapping[Size, int], limit: int) -> int:
    """Bit n says whether some of these groups can hold exactly n people, up to `limit`."""
    totals, within = 1, (2 << limit) - 1
    for (least, most), count in sizes.items():
        for _group in range(min(count, limit // least)):
            before = totals
            for size in range(least, min(most, limit) + 1):
                totals |= before << size & within
            if totals == before:
                break
    return totals
