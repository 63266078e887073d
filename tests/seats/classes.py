"""Splits of one choice each, driven through their pages."""

import re

from splitter.core import solving
from splitter.models import Item
from tests import splits


def make(people, sizes, **fields):
    """`sizes` maps each choice to its smallest and largest group."""
    items = [Item(name=name, least=least, quantity=most) for name, (least, most) in sizes.items()]
    return splits.make(people, items, preset="choices", **fields)


def seen_on(response):
    return {"seen": re.search(r'name="seen" value="(\w+)"', response.text)[1]}


def step(group, who, what, choice=None, place=""):
    words = f"{what} {group.items[choice].pk if choice else ''} {place}".strip()
    return group.post(who, "choose", step=words, **seen_on(group.get(who, "choose")))


def choose(group, who, choices):
    for choice in choices:
        page = step(group, who, "add", choice)
    return page


def chosen(lists, sizes, **fields):
    """`lists` maps each person to their choices, which are single letters."""
    group = make(list(lists), sizes, **{"ranks": max(map(len, lists.values())), **fields})
    for who, choices in lists.items():
        if choices:
            choose(group, who, choices)
    return group


def work(group):
    solving.solve_run(group.split.runs.last().pk)
    group.fresh()
    return group


def drafted(group):
    return group.solve(without=group.members)


def publish(group):
    page = group.post(None, "publish-groups", **seen_on(group.get(None, "organiser")))
    group.fresh()
    return page


def published(lists, sizes, **fields):
    group = drafted(chosen(lists, sizes, **fields))
    publish(group)
    return group


def fix(group, who, choice):
    number = group.items[choice].number if choice in group.items else choice
    return group.post(None, "place", group.members[who].pk, place=number)


def places(group):
    """From the download."""
    rows = group.get(None, "groups-file", "csv").content.decode("utf-8-sig").splitlines()[1:]
    return {row.split(",")[1]: row.split(",")[0] for row in rows}
