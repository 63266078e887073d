"""Splits in any state, made through the actions, with everyone's links at hand."""

import html
import re
from dataclasses import dataclass
from decimal import Decimal

from django.test import Client
from django.urls import reverse

from splitter import importing, tables
from splitter.core import history, keys, lifecycle, ratings, solving, splits
from splitter.importing import storing
from splitter.models import Item, Member, Split

VALUES = {"Ana": [60, 10, 30, 0], "Ben": [50, 40, 10, 0], "Cho": [70, 5, 25, 0]}
THINGS = ["Piano", "Lamp", "Rug", "Broom"]


@dataclass
class Group:
    split: Split
    key: str
    members: dict
    items: dict
    keys: dict
    clients: dict

    def url(self, who, route, *args):
        """`who` is a member's name, or None for the organiser."""
        return reverse(route, args=[self.key if who is None else self.keys[who], *args])

    def get(self, who, route, *args, **query):
        return self.clients[who].get(self.url(who, route, *args), query, follow=True)

    def post(self, who, route, *args, **data):
        return self.clients[who].post(self.url(who, route, *args), data, follow=True)

    def member(self, name):
        return Member.objects.get(pk=self.members[name].pk)

    def fresh(self):
        self.split = Split.objects.get(pk=self.split.pk)
        return self.split

    def join(self, name):
        client = self.clients[name] = Client()
        response = client.post(reverse("invitation", args=[self.member(name).invitation]))
        self.keys[name] = response.url.split("/")[2]

    def rate(self, name, values, finish=True):
        items = ratings.items_for(self.member(name))
        answers = [
            ratings.Answer(item.pk, item.version, Decimal(str(value)))
            for item, value in zip(items, values, strict=False)
        ]
        ratings.rate(self.member(name), answers)
        if finish:
            ratings.finish(self.member(name))

    def import_values(self, name, values):
        """`values` maps things' names to numbers."""
        table = "\n".join([",".join(["Person", *values]), ",".join([name, *map(str, values.values())])])
        options = tables.Options(rows="people", answers="values", header="1")
        storing.store(importing.prepare(self.fresh(), "values", table.encode(), options, importing.Wishes()))

    def solve(self, without=()):
        lifecycle.close(self.fresh(), {self.members[name].pk for name in without})
        solving.solve_run(self.split.runs.last().pk)
        self.fresh()
        return self

    def history(self):
        return [history.in_words(event) for event in self.split.events.all()]


def make(people=tuple(VALUES), things=tuple(THINGS), join=True, **fields):
    """A split open for rating. People and things are names, or unsaved rows."""
    split = Split(**{"title": "The flat", "link_saved": True, **fields})
    members = [Member(name=person) if isinstance(person, str) else person for person in people]
    items = [Item(name=thing) if isinstance(thing, str) else thing for thing in things]
    key = splits.create_split(split, members, items)
    split.state = fields.get("state", Split.State.COLLECTING)
    split.save()
    group = Group(split, key, {m.name: m for m in members}, {i.name: i for i in items}, {}, {None: Client()})
    for member in members if join else ():
        if member.claimed_at:
            group.clients[member.name], group.keys[member.name] = Client(), keys.issue(split, member)
        else:
            group.join(member.name)
    return group


def rated(values=None, things=tuple(THINGS), people=None, **fields):
    values = values or VALUES
    group = make(people or list(values), things, **fields)
    for name, row in values.items():
        group.rate(name, row)
    return group


def solved(values=None, things=tuple(THINGS), **fields):
    return rated(values, things, **fields).solve()


def words(response):
    """A page as its reader sees it: no markup, single spaces."""
    text = re.sub(r"</?(strong|em|a|span|code)\b[^>]*>", "", response.content.decode())
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", text)).split())
