"""A registration day on loopback: students save at once and read their results; workers drain a queue."""

from __future__ import annotations

import random
import statistics
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path

import psutil
import pytest

from tests.support import stack
from tests.support.programs import wait_for
from tests.support.site import Site
from tests.support.visitor import Visitor

from . import load_neighbours
from .report import duration, table

SECTIONS = 40
SAVES = 3  # by each student, in each round
ROUNDS = 3  # the bare view takes turns with the save and the read, so that both meet the same machine
SETTINGS = {"DJANGO_SETTINGS_MODULE": "benchmarks.load_site"}


@dataclass
class Figures:
    waits: list[float] = field(default_factory=list)
    errors: int = 0
    seconds: float = 0
    cpu: float = 0

    def row(self, bare: Figures) -> list[object]:
        count = len(self.waits)
        return [
            f"{count:,}",
            self.errors,
            f"{count / self.seconds:.0f}",
            duration(statistics.quantiles(self.waits, n=20)[-1]),
            duration(self.cpu / count),
            f"{self.seconds / count / (bare.seconds / len(bare.waits)):.1f}",
        ]


def run(data: Path | None, quick: bool) -> None:
    students, splits = (20, 10) if quick else (200, 100)
    header = [
        "Request",
        "Count",
        "Errors",
        "A second",
        "95th percentile",
        "Web CPU each",
        "Cost against bare",
    ]
    with tempfile.TemporaryDirectory() as folder:
        with stack.embedded(Path(folder, "embedded"), **SETTINGS) as site:
            table(f"{students} students at once: embedded", header, registration_day(site, students))
            beside_others(site, "embedded", quick)
        try:
            with stack.compose(Path(folder, "compose"), workers=1, durable=True, **SETTINGS) as site:
                title = f"{students} students at once: PostgreSQL, Redis, two web processes"
                table(title, header, registration_day(site, students))
                beside_others(site, "PostgreSQL and Redis", quick)
                site.workers[0].stop()
                header = ["Workers", "Time", "Splits a second", "Speed against one"]
                table(f"Draining {splits} queued splits of 5 × 20", header, draining(site, splits))
        except pytest.skip.Exception as reason:
            print(f"\nPostgreSQL and Redis were not measured: {reason}.")


def beside_others(site: Site, name: str, quick: bool) -> None:
    students, people, items = (100, 22, 1_000) if quick else (2_000, 200, 5_000)
    table(f"{students:,} students in one round: {name}", ["Saves", "Errors", "Lost"], [crowd(site, students)])
    title = f"Another group's saves, beside {people} × {items:,} values: {name}"
    table(title, load_neighbours.HEADER, load_neighbours.rows(site, people, items))


def crowd(site: Site, count: int) -> list[object]:
    """Two hundred are connected at a time."""
    split = site.call("described_split", values=[[0] * SECTIONS] * count, rated=False, preset="courses")
    members = site.rows(f"SELECT id FROM splitter_member WHERE split_id = {split['id']} ORDER BY id")
    draw = random.Random(1)
    wishes = [
        [(item, draw.choice([1, 3, 10, 30])) for item in draw.sample(split["items"], SAVES)] for _ in members
    ]

    def visit(key: str, own: list[tuple[int, int]]) -> int:
        with closing(Visitor(site, f"/m/{key}/")) as student:
            return sum(not student.rate(*wish) for wish in own)

    with ThreadPoolExecutor(200) as pool:
        errors = sum(pool.map(visit, split["members"], wishes))
    sent = {(pk, *wish) for (pk,), own in zip(members, wishes, strict=True) for wish in own}
    lost = sent - set(site.rows("SELECT member_id, item_id, value FROM splitter_rating"))
    return [f"{len(sent):,}", errors, len(lost)]


def registration_day(site: Site, count: int) -> Iterator[list[object]]:
    draw = random.Random(0)
    blank = [[0] * SECTIONS] * count
    split = site.call("described_split", values=blank, rated=False, preset="courses", copies=count // 10)
    students = [Visitor(site, f"/m/{key}/") for key in split["members"]]
    wishes = {
        student: [(item, draw.choice([1, 3, 10, 30])) for item in draw.sample(split["items"], SAVES * ROUNDS)]
        for student in students
    }
    left = {student: iter(wishes[student]) for student in students}
    bare, save, read = Figures(), Figures(), Figures()
    at_once(site, students, 1, Figures(), lambda student: student.get("status/").status == 200)  # warms up
    for _ in range(ROUNDS):
        at_once(site, students, SAVES, bare, lambda student: student.post("/bare/").status == 200)
        at_once(site, students, SAVES, save, lambda student: student.rate(*next(left[student])))
    yield ["Bare view, one row written", *bare.row(bare)]
    yield ["Save a rating", *save.row(bare)]

    members = [pk for (pk,) in site.rows("SELECT id FROM splitter_member ORDER BY id")]
    sent = {(pk, *wish) for pk, student in zip(members, students, strict=True) for wish in wishes[student]}
    if lost := sent - set(site.rows("SELECT member_id, item_id, value FROM splitter_rating")):
        raise SystemExit(f"{len(lost)} ratings were lost")

    for student in students:
        student.post("finish/", version=split["version"], rest=0)
    Visitor(site, f"/o/{split['organiser']}/").post("close/", version=split["version"])
    wait_for(lambda: site.rows("SELECT 1 FROM splitter_run WHERE state = 'done'"), "the result")
    site.call("publish", split=split["id"])
    for student in students:
        student.close()  # the server may have dropped an idle connection, which a browser would reopen
    beside_reads = Figures()
    for _ in range(ROUNDS):
        at_once(site, students, SAVES, beside_reads, lambda student: student.post("/bare/").status == 200)
        at_once(site, students, 2, read, lambda student: "You receive" in student.get().text)
    yield ["Read the result", *read.row(beside_reads)]


def at_once(
    site: Site, people: list[Visitor], times: int, into: Figures, ask: Callable[[Visitor], bool]
) -> None:
    """Everyone starts together, and asks again as soon as they are answered."""
    line = threading.Barrier(len(people) + 1)
    web = site.processes("web")

    def visit(person: Visitor) -> int:
        line.wait()
        errors = 0
        for _ in range(times):
            start = time.perf_counter()
            errors += not ask(person)
            into.waits.append(time.perf_counter() - start)
        return errors

    with ThreadPoolExecutor(len(people)) as pool:
        visits = [pool.submit(visit, person) for person in people]
        cpu, start = cpu_of(web), time.perf_counter()
        line.wait()
        into.errors += sum(visit.result() for visit in visits)
        into.seconds += time.perf_counter() - start
        into.cpu += cpu_of(web) - cpu


def cpu_of(processes: list[psutil.Process]) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def draining(site: Site, count: int) -> Iterator[list[object]]:
    """Each worker has one process, and is held still while the same splits are queued."""
    times = []
    with ExitStack() as launchers:
        workers: list[Site] = []
        for number in (1, 2):
            workers.append(
                launchers.enter_context(Site(site.data, "--only", "worker", "--quick=1", **site.environment))
            )
            wait_for(lambda: len(workers[-1].processes("quick")) == 2, "the worker")
            site.call("random_runs", count=6 * number, people=5, items=20)  # warms up
            wait_until_drained(site)
            held = [p for w in workers for p in (psutil.Process(w.process.pid), *w.processes("quick"))]
            for process in held:
                process.suspend()
            try:
                site.call("random_runs", count=count, people=5, items=20)
            finally:
                for process in held:
                    process.resume()
            start = time.perf_counter()
            wait_until_drained(site)
            times.append(time.perf_counter() - start)
            yield [number, duration(times[-1]), f"{count / times[-1]:.1f}", f"{times[0] / times[-1]:.2f}"]


def wait_until_drained(site: Site) -> None:
    working = "SELECT 1 FROM splitter_run WHERE state IN ('waiting', 'running') LIMIT 1"
    wait_for(lambda: not site.rows(working), "the queue to drain", seconds=180)
    if site.rows("SELECT 1 FROM splitter_run WHERE state <> 'done'"):
        raise SystemExit("a run failed")
