"""Whether pages slow down as a house grows: CPU time and queries at 20 and at 2,000 items, in one run."""

from __future__ import annotations

import io
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from decimal import Decimal
from itertools import cycle
from pathlib import Path
from typing import Any

from .report import duration, table, timed

SMALL, ROOMS = 20, 12
SCALE = (0, 1, 3, 10, 30)


def run(data: Path | None, quick: bool) -> None:
    large, repeats = (200, 5) if quick else (2_000, 60)
    with tempfile.TemporaryDirectory() as folder:  # a process of its own, so that no real data is at hand
        theirs = ("EVENHAND_", "DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE")
        variables = {name: value for name, value in os.environ.items() if not name.startswith(theirs)}
        command = [sys.executable, "-m", __name__, str(large), str(repeats)]
        output = subprocess.check_output(
            command, env=variables | {"EVENHAND_DATA": folder}, cwd=Path(__file__).parents[1]
        )
    pages, jobs = json.loads(output)
    table(
        f"A house with photos in {ROOMS} rooms, everything rated: median CPU time of {repeats} requests",
        ["Request", f"{SMALL} items", f"{large:,} items", "Ratio", "Queries"],
        (
            [name, duration(small), duration(big), f"{big / small:.2f}", f"{few} and {many}"]
            for name, (small, big), (few, many) in pages
        ),
    )
    table("Photos and the record: CPU time", ["Job", "Time"], ([name, duration(s)] for name, s in jobs))


def _house(size: int) -> tuple[Any, str, str]:
    from splitter.core import keys, lifecycle, ratings, splits
    from splitter.examples.estate_house import ROOMS as DRAWN
    from splitter.examples.estate_house import picture
    from splitter.goods.inventory import photos, pictures
    from splitter.models import Item, Member, Split

    split = Split(title="A house", preset="estate", link_saved=True, ledger=True)
    heirs = [Member(name=f"Heir {n}", share=share) for n, share in enumerate(("1/2", "1/4", "1/4"))]
    items = [Item(name=f"Thing {n}", location=f"Room {n % ROOMS}", appraisal=5 + n % 90) for n in range(size)]
    key = splits.create_split(split, heirs, items)
    lifecycle.open_split(split)
    drawn = picture("Hall", DRAWN["Hall"][0])
    # A JPEG may end in anything. Distinct bytes keep the PDF from storing one picture for all.
    photos.keep([(item, pictures.Picture(b"", drawn.thumbnail + b"%d" % item.pk, 1, 1)) for item in items])
    for step, heir in enumerate(heirs, start=1):
        ratings.rate(heir, [ratings.Answer(i.pk, 1, Decimal(SCALE[i.number // step % 5])) for i in items])
    return split, key, keys.issue(split, heirs[0])


def _requests(size: int) -> dict[str, Callable[[], Any]]:
    from django.test import Client
    from django.urls import reverse

    split, organiser, member = _house(size)
    client, hers = (Client(headers={"host": "localhost"}) for _ in range(2))
    item, values = split.items.first().pk, cycle(SCALE)

    def save() -> Any:
        response = client.post(reverse("save", args=[member]), {f"v{item}": next(values), f"s{item}": "1:"})
        assert response.json()["saved"], response.content
        return response

    return {
        "The rating page": lambda: client.get(reverse("rate", args=[member])),
        "A saved rating": save,
        "A member's first page": lambda: client.get(reverse("member", args=[member])),
        "The inventory": lambda: hers.get(reverse("inventory", args=[organiser])),
    }


def _pages(large: int, repeats: int) -> list[object]:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    houses, rows = [_requests(SMALL), _requests(large)], []
    for name in houses[0]:
        requests, queries = [house[name] for house in houses], []
        for request in requests:
            for _ in range(2):  # the second request is the first to carry a cookie
                assert request().status_code == 200, name
            with CaptureQueriesContext(connection) as captured:
                request()
            queries.append(len(captured))
        # Taking turns, so that a busy spell on the machine falls on both sizes.
        turns = [[timed(request)[0] for request in requests] for _ in range(repeats)]
        rows.append((name, [statistics.median(times) for times in zip(*turns, strict=True)], queries))
    return list(rows)


def _jobs(size: int) -> list[object]:
    from PIL import Image

    from splitter.core import lifecycle, ratings, solving
    from splitter.goods.inventory import pictures
    from splitter.goods.record import actions as records

    phone = io.BytesIO()
    Image.effect_noise((4000, 3000), 12).convert("RGB").save(phone, "JPEG", quality=85)
    split = _house(size)[0]
    for heir in split.members.all():
        ratings.finish(heir)
    lifecycle.close(split)
    solving.solve_run(split.runs.get().pk)
    split.refresh_from_db()
    photo = f"Preparing a 12-megapixel JPEG of {phone.tell() / 1e6:.1f} MB"
    return [
        (photo, timed(lambda: pictures.prepare("photo.jpg", phone.getvalue()), 3)[0]),
        (f"The record of {size} items with thumbnails", timed(lambda: records.render(split), 3)[0]),
    ]


if __name__ == "__main__":
    from splitter.cli import installation

    installation.load_settings(None)
    installation.migrate()
    size, times = map(int, sys.argv[1:])
    print(json.dumps([_pages(size, times), _jobs(min(size, 600))]))
