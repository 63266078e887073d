"""A split of each kind, open and finished, holding everything that a route can name."""

import io
from contextlib import contextmanager
from functools import partial

from django.db import transaction
from PIL import Image

from splitter.core import lifecycle
from splitter.goods.inventory import photos
from splitter.goods.swaps import actions as swaps
from splitter.models import Item, Member
from tests import splits
from tests.goods.money import purses
from tests.seats import classes

# Digits that appear nowhere else, so that a leak can be seen.
VALUES = {"Ana": [71317, 13171, 31713, 0], "Ben": [52925, 49252, 12529, 0], "Cho": [86468, 16864, 24686, 0]}
BIDS = {"Ana": "913.71", "Ben": "600", "Cho": "386.46"}
LIMITS = {"Ana": "7137.13", "Ben": "5292.52", "Cho": "8646.86"}


def goods(preset, done):
    things = [Item(name=name, location="Hall", appraisal=50) for name in splits.THINGS]
    group = splits.make([Member(name="Ana"), Member(name="Ben"), Member(name="Cho")], things, preset=preset)
    group.names = {}
    if preset == "estate":
        picture = io.BytesIO()
        Image.new("RGB", (40, 30), "teal").save(picture, "JPEG")
        photos.add_photo(things[0], "piano.jpg", picture.getvalue())
        group.names["photo"] = things[0].photos.get().name
    rate(group)
    if done:
        gift = {group.solve().split.published.result["bundles"][1][0]: 1}
        group.names["swap"] = swaps.propose(group.member("Ben"), 0, gift, {}).pk
    return group


def money(stage):
    """Ana's bid is the highest and Cho's the lowest, so no price shows either."""
    things = [purses.thing(name, 50) for name in splits.THINGS]
    group = purses.make([*things, purses.thing("Harp", 50, mark="valuable")], sums=[("Savings", 90)])
    group.names = {"member": group.members["Ana"].pk, "item": group.items["Piano"].pk}
    for name, row in VALUES.items():
        purses.answer(group, name, row, {"Harp": BIDS[name]}, LIMITS[name])
    if stage != "rating":
        assert group.solve().split.is_bidding
        for name in list(VALUES)[: 3 if stage == "done" else 2]:
            purses.bid(group, name, *[BIDS[name]] * 4, limit=LIMITS[name])
    return purses.work(group)


def courses(done):
    week = {"start": "09:00", "end": "10:00", "first": "2030-01-07", "last": "2030-03-29"}
    days = ["Mon", "Mon", "Tue", "Wed"]
    sections = [
        Item(name=name, course=name, quantity=2, meetings=[{"days": [day], **week}])
        for name, day in zip(splits.THINGS, days, strict=True)
    ]
    group = splits.make(things=sections, preset="courses", default_limit=2)
    group.names = {}
    rate(group)
    if done:
        run = group.solve().split.runs.get()
        lifecycle.publish(group.split, run)
    return group


def choices(done):
    lists = {"Ana": ["Piano", "Rug"], "Ben": ["Piano", "Lamp"], "Cho": ["Lamp", "Piano"]}
    group = classes.chosen(lists, dict.fromkeys(splits.THINGS, (0, 1)))
    group.names = {"member": group.members["Ana"].pk, "item": group.items["Piano"].pk}
    if done:
        classes.publish(group.solve())
    return group


def rate(group):
    for name, row in VALUES.items():
        group.rate(name, row)
    group.names |= {"member": group.members["Ana"].pk, "item": group.items["Piano"].pk}


SCENES = {
    "flat": partial(goods, "flat", done=False),
    "flat done": partial(goods, "flat", done=True),
    "estate": partial(goods, "estate", done=False),
    "estate done": partial(goods, "estate", done=True),
    "money": partial(money, "rating"),
    "money round": partial(money, "round"),
    "money done": partial(money, "done"),
    "courses": partial(courses, done=False),
    "courses done": partial(courses, done=True),
    "choices": partial(choices, done=False),
    "choices done": partial(choices, done=True),
}


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
