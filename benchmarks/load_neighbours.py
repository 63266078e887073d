"""What one group's heavy work does to another group's saves."""

from __future__ import annotations

import itertools
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

from tests.services.large import LargeSplit
from tests.support.site import Site
from tests.support.visitor import Visitor

from .report import duration

HEADER = [
    "Meanwhile",
    "It took",
    "Saves",
    "Errors",
    "Median save",
    "Slowest",
    "Slowest over the quiet median",
]
BETWEEN_SAVES = 0.02


def rows(site: Site, people: int, items: int) -> Iterator[list[object]]:
    family, large = site.call("described_split", rated=False), LargeSplit(site, people, items)
    saver, values = Visitor(site, f"/m/{family['members'][0]}/"), itertools.count(1)

    def until(is_over: Callable[[], object]) -> None:
        while not is_over():
            time.sleep(0.5)

    def store(seed: int) -> None:
        assert large.organiser.post("import/values/", **large.preview(seed)).status == 302

    def close() -> None:
        large.close()
        until(lambda: not large.count("run", "state IN ('waiting', 'running')"))
        assert large.count("run", "state = 'done'")

    def download() -> None:
        assert all(large.download(f"download/{name}.xlsx")[:2] == b"PK" for name in ("values", "result"))

    def delete() -> None:
        large.organiser.post("delete/", sure="on")
        until(lambda: not large.count("split"))

    works: dict[str, Callable[[], object]] = {
        "Nothing": lambda: time.sleep(4),
        "Preview and import": lambda: store(0),
        "The same again, with other values": lambda: store(1),
        "Close and solve": close,
        "Download the values and the result": download,
        "Delete": delete,
    }
    quiet = 0.0
    for name, work in works.items():
        waits, errors, began = [], 0, time.perf_counter()
        large.organiser.close()  # the server may have dropped an idle connection
        with ThreadPoolExecutor(1) as pool:
            working = pool.submit(work)
            while not working.done():
                start = time.perf_counter()
                errors += not saver.rate(family["items"][0], next(values) % 30)
                waits.append(time.perf_counter() - start)
                time.sleep(BETWEEN_SAVES)
        working.result()
        quiet = quiet or statistics.median(waits)
        times = [duration(statistics.median(waits)), duration(max(waits)), f"{max(waits) / quiet:.0f}"]
        yield [name, duration(time.perf_counter() - began), len(waits), errors, *times]
    yield _long_paste(site, quiet)


def _long_paste(site: Site, quiet: float) -> list[object]:
    stranger, lines = Visitor(site), "\r\n".join(f"Thing {number}" for number in range(500_000))
    body = urlencode({"title": "Too much", "people": "Ana\nBen", "things": lines}).encode()
    start = time.perf_counter()
    stranger.connection.request(
        "POST", "/new/", body, stranger.headers | {"Content-Type": "application/x-www-form-urlencoded"}
    )
    assert stranger.connection.getresponse().status == 413
    took = time.perf_counter() - start
    return ["A paste of 500,000 lines is refused", duration(took), "", "", "", "", f"{took / quiet:.0f}"]
