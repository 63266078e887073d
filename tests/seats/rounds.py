"""Small course rounds, made through the actions."""

from splitter.core import solving
from splitter.models import Item, Member
from splitter.seats import trials
from tests import splits

TERM = {"first": "2027-01-11", "last": "2027-03-19"}


def meets(days, start, end, first=None, last=None):
    return {"days": days.split(), "start": start, "end": end, "first": first, "last": last}


def sections():
    """Logic A clashes with Music, and is of one course with Logic B. Robots is closed to freshers."""
    return [
        Item(
            name="Logic A", course="Logic", quantity=5, meetings=[meets("Mon Wed", "09:00", "10:00", **TERM)]
        ),
        Item(name="Logic B", course="Logic", quantity=5, meetings=[meets("Tue", "09:00", "10:00", **TERM)]),
        Item(name="Music", course="Music", quantity=5, meetings=[meets("Mon", "09:30", "11:00", **TERM)]),
        Item(name="Pottery", course="Pottery", quantity=1, meetings=[meets("Fri", "14:00", "17:00")]),
        Item(name="Robots", course="Robots", quantity=5, closed_to=["Freshers"]),
        Item(name="Statistics", course="Statistics", quantity=5, location="Room 4"),
        Item(name="Theatre", course="Theatre", quantity=5),
    ]


# By the order above. Only Ben can have Pottery: without it he would have nothing.
WISHES = {
    "Ana Abara": [30, 3, 10, 10, 30, 9, 1],
    "Ben Brandt": [0, 0, 0, 30, 0, 0, 0],
    "Cho Castro": [0, 10, 10, 0, 3, 0, 0],
}
ANA, BEN, CHO = WISHES


def make(people=tuple(WISHES), things=None, **fields):
    fields = {"title": "Spring", "preset": "courses", "default_limit": 2, **fields}
    return splits.make(people, things or sections(), **fields)


def rated(wishes=WISHES, people=None, things=None, **fields):
    """Ana turns out to be a fresher only after she has rated, so she wants a closed section."""
    group = make(people or list(wishes), things, **fields)
    for name, row in wishes.items():
        group.rate(name, row)
    Member.objects.filter(split=group.split, name=ANA).update(groups=["Freshers"])
    return group


def published(*args, without=(), **options):
    group = rated(*args, **options).solve(without)
    trials.publish(group.split, 1)
    group.fresh()
    return group


def trial(group, **fields):
    """Start a run from the page, and let a worker finish it."""
    response = group.post(None, "runs", **{"rows": 2, **fields})
    solving.solve_run(group.split.runs.last().pk)
    return response


def held(group, number):
    """Each student's sections in a run, by name."""
    run = group.split.runs.get(number=number)
    names = run.entries.values_list("name", flat=True)
    return {
        name: sorted(run.items[index]["name"] for index in bundle)
        for name, bundle in zip(names, run.result["bundles"], strict=True)
    }
