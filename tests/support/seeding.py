"""Splits made through the site's own actions: in a test's database, or through `Site.call` in a real one."""

import json
import random
import sys
from decimal import Decimal

VALUES = [[30, 10, 1, 0], [10, 30, 3, 1], [1, 3, 30, 10]]


def make_split(
    values=VALUES, title="The flat", finished=True, rated=True, first_item="Thing 1", copies=1, **rules
):
    """An open split. Returns it, the organiser's key and the members' keys."""
    from splitter.core import lifecycle, links, ratings, splits
    from splitter.models import Item, Member, Split

    split = Split(title=title, link_saved=True, **rules)
    members = [Member(name=f"Person {i + 1}") for i in range(len(values))]
    items = [Item(name=f"Thing {j + 1}" if j else first_item, quantity=copies) for j in range(len(values[0]))]
    key = splits.create_split(split, members, items)
    lifecycle.open_split(split)
    keys = [links.claim(member, f"browser {member.pk}") for member in members]
    for member, row in zip(members, values, strict=True):
        if rated:
            ratings.rate(
                member, [ratings.Answer(i.pk, 1, Decimal(v)) for i, v in zip(items, row, strict=True)]
            )
        if rated and finished:
            ratings.finish(member)
    split.refresh_from_db()
    return split, key, keys


def make_run(*args, **options):
    from splitter.core import lifecycle

    return lifecycle.close(make_split(*args, **options)[0])


def described_split(**options):
    split, key, keys = make_split(**options)
    items = list(split.items.values_list("pk", flat=True))
    return {"id": split.pk, "version": split.version, "organiser": key, "members": keys, "items": items}


def repeated_runs(count, **options):
    """The ids of that many trial runs of one split."""
    from splitter.core import runs

    split = make_split(**options)[0]
    return [runs.freeze(split, list(split.members.all()), is_trial=True).pk for _ in range(count)]


def random_runs(count, people, items):
    draw = random.Random(0)
    for _ in range(count):
        make_run([[draw.choice([0, 1, 3, 10, 30]) for _ in range(items)] for _ in range(people)])


def publish(split):
    from splitter.core import lifecycle
    from splitter.models import Run

    run = Run.objects.get(split=split)
    lifecycle.publish(run.split, run)


def deliver(run, times):
    from splitter.hosting import broker

    return all(broker.send("solve", run) for _ in range(times))


def query(sql):
    from django.db import connection

    with connection.cursor() as cursor:
        cursor.execute(sql)
        return cursor.fetchall()


if __name__ == "__main__":
    from django.db import connection

    from splitter.cli import installation

    installation.load_settings(None)
    installation.migrate()
    for line in sys.stdin:
        name, arguments = json.loads(line)
        print(json.dumps(globals()[name](**arguments)), flush=True)
        connection.close()
