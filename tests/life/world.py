"""One split and its people, driven through the pages, with a note of what each of them has said."""

from datetime import timedelta

from django.test import Client
from django.utils import timezone

from splitter.core import items
from splitter.goods.inventory import actions as inventory
from splitter.models import Item, Member, Split
from splitter.models.member import shares_of
from tests import splits
from tests.support.pages import Page, refusal

NAMES = ("Ana", "Ben", "Cho", "Dev", "Eli")


class Stage:
    """What every random life needs of its split."""

    def __init__(self, group):
        self.group, self.pressed, self.made = group, set(), 0
        Split.objects.filter(pk=group.split.pk).update(seed=1)  # or a sequence could not be played again
        self.saved = {}  # by name: what a member saved or confirmed

    @property
    def split(self):
        return Split.objects.get(pk=self.group.split.pk)

    def members(self):
        return list(self.group.split.members.all())

    def things(self):
        return list(self.group.split.items.all())

    def page(self, who, route=None, *args, **query):
        return Page(self.group.get(who, route or ("member" if who else "organiser"), *args, **query))

    def twin(self, who):
        """The same browser, for a request whose effects will be rolled back."""
        client = Client()
        client.cookies["browser"] = self.group.clients[who].cookies["browser"].value
        return client

    def new_name(self, stem):
        self.made += 1
        return f"{stem} {self.made}"

    def join_newcomers(self):
        for member in self.members():
            self.group.members[member.name] = member
            if not member.claimed_at:
                self.group.join(member.name)


class World(Stage):
    def __init__(self, kind, rule, people, auto_close, ledger):
        self.kind, self.seats = kind, kind == "courses"
        things = [
            Item(name=name, appraisal=None if self.seats else worth, course=name)
            for name, worth in [("Piano", 900), ("Lamp", 20), ("Rug", 80)]
        ]
        members = [Member(name=name, email=f"{name}@example.org") for name in NAMES[:people]]
        if self.seats:
            members[0].groups, members[0].tier, things[2].closed_to = ["Year 1"], 2, ["Year 1"]
        group = splits.make(
            members,
            things,
            preset=kind,
            silent_rule=rule,
            auto_close=auto_close and not self.seats,
            ledger=ledger and kind == "estate",
            deadline=timezone.now() + timedelta(days=1),
            default_limit=2,
        )
        super().__init__(group)
        if kind == "estate":  # a set that is left to someone, with a part that has details of its own
            parts = [
                Item(name="Cup", quantity=6, description="Gilt", appraisal=5),
                Item(name="Pot", appraisal=30),
            ]
            items.add_items(self.group.split, parts)
            service = inventory.join(self.group.split, [part.pk for part in parts], "Service")
            inventory.change(
                self.group.split, {service.pk: {"bequest_to": members[1], "bequest_in_ledger": True}}
            )
        self.confirmed = {}  # by name: the terms under which they last finished
        self.rated_all = set()
        self.set_by_organiser = self.roster()
        self.held_finish = {}

    def open_to(self, member):
        divided = self.group.split.items.divided()
        return [item for item in divided if not set(item.closed_to) & set(member.groups)]

    def roster(self):
        return {m.name: (m.share, m.limit, m.tier, m.groups) for m in self.members()}

    def terms_for(self, member):
        """What could move this member's things or money, as far as the pages promise to ask again."""
        split = self.split
        if self.seats:
            wanted = {pk for pk, value in self.saved.get(member.name, {}).items() if value}
            offered = [(i.pk, i.description) for i in self.open_to(member) if i.pk in wanted]
            return offered, member.limit or split.default_limit, member.tier
        things = [(i.pk, i.description, i.quantity, i.appraisal) for i in split.items.divided()]
        will = split.items.exclude(bequest_to=None)
        counted = [(i.pk, i.bequest_to_id, i.quantity, i.appraisal) for i in will if i.bequest_in_ledger]
        shares = shares_of(self.members())
        shares = shares if split.ledger or len(set(shares)) > 1 else []
        return things, counted if split.ledger else [], shares, [i.pk for i in will if i.bequest_to == member]

    def member_did(self, name, finished=False):
        """Note what a member's own act left behind."""
        member = self.group.member(name)
        if member.withdrawn:
            return self.forget(name)
        self.saved[name] = dict(member.ratings.values_list("item", "value"))
        if (open_to := self.open_to(member)) and all(item.pk in self.saved[name] for item in open_to):
            self.rated_all.add(name)
        if finished or (self.seats and name in self.confirmed and member.has_finished):
            self.confirmed[name] = self.terms_for(member)

    def forget(self, name):
        for notes in (self.saved, self.confirmed, self.held_finish):
            notes.pop(name, None)
        self.rated_all.discard(name)

    def save(self, name, item, value, version=None):
        data = {f"v{item.pk}": value, f"s{item.pk}": f"{version or item.version}:"}
        if self.group.post(name, "save", **data).status_code == 200:
            self.member_did(name)

    def finish(self, name, page=None):
        """Returns why not, if it was refused."""
        page = page or self.page(name, "finish")
        if not page.offers("I have finished"):
            return "not offered"
        said_it_closes = "closes the split, and ratings can then no longer" in page.text
        was_finished = self.group.member(name).has_finished
        why_not = refusal(page.press("I have finished"))
        if not why_not and not (was_finished and name in self.confirmed):
            self.member_did(name, finished=True)
        self.last_finish = (said_it_closes, self.split.is_closed)
        return why_not

    def join_newcomers(self):
        super().join_newcomers()
        self.set_by_organiser = self.roster()

    def add_person(self, name):
        if self.seats:
            self.page(None, "new-student").press("Save", name=name)
        else:
            self.group.post(None, "people", people=name)
        self.join_newcomers()

    def add_thing(self):
        if self.seats:
            self.page(None, "new-section").press("Save", name=self.new_name("Section"), quantity=1)
        else:
            self.group.post(
                None, "add-things" if self.kind == "estate" else "items", things=self.new_name("Box")
            )
