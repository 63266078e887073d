"""Large imports, closings, downloads and deletions on a real site, also when they are cut short."""

import io
import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from openpyxl import load_workbook
from PIL import Image
from playwright.sync_api import expect

from tests.browser.steps import look, press
from tests.services.large import LargeSplit
from tests.support import stack
from tests.support.programs import wait_for
from tests.support.site import Site
from tests.support.visitor import Visitor

pytestmark = pytest.mark.one_database  # each set-up is started here


@pytest.fixture(scope="module", params=["embedded", "compose"])
def site(request, tmp_path_factory):
    options = {"workers": 1} if request.param == "compose" else {}
    data = tmp_path_factory.mktemp(request.param) / "data"
    with getattr(stack, request.param)(data, EVENHAND_LEASE_SECONDS="3", **options) as site:
        yield site


def values_in(large):
    query = f"""
        SELECT count(*), sum(value) FROM splitter_rating JOIN splitter_member member ON member.id = member_id
        WHERE split_id = {large.id} AND source = 'imported'
    """
    return tuple(large.site.rows(query)[0])


def test_a_large_split_is_imported_closed_downloaded_and_deleted_by_workers(site):
    large = LargeSplit(site, people=22, items=1_100)
    assert (
        large.organiser.post("import/values/", **large.preview()).headers["Location"] == large.organiser.home
    )
    rows = [row.split(",") for row in large.table().splitlines()[1:]]
    assert values_in(large) == (22_000, sum(int(cell) for row in rows for cell in row[1:]))
    assert large.close().status == 302
    wait_for(lambda: large.count("run", "state = 'done'"), "the result")
    sheet = load_workbook(io.BytesIO(large.download("download/values.xlsx"))).active
    assert [cell.value for cell in sheet[2]][1:] == [int(row[1]) for row in rows]
    assert large.count("job", "state = 'done'") == 2  # the confirmation and the download
    jobs = site.data / "jobs"
    key = large.organiser.home.split("/")[2].encode()
    assert not [path for path in jobs.rglob("*") if path.is_file() and key in path.read_bytes()]

    large.organiser.post("delete/", sure="on")
    assert large.member.get().status in (404, 410)
    wait_for(lambda: not large.count("split"), "the rows to go")
    assert not list(jobs.glob("*"))
    files = list(site.data.glob("evenhand.sqlite3*"))
    wait_for(
        lambda: not any(b"Thing 1099" in path.read_bytes() for path in files), "the text to leave the disk"
    )


def test_an_import_whose_worker_is_killed_leaves_nothing_and_others_rate_meanwhile(site):
    large = LargeSplit(site, people=22, items=300)
    large.organiser.post("import/values/", **large.preview())
    before = values_in(large)
    large.people, large.items = 60, 400
    form = large.preview(seed=1)
    spent = {process: process.cpu_times().user for process in site.workers[0].processes("quick")[1:]}
    with ThreadPoolExecutor(1) as pool:
        confirming = pool.submit(large.organiser.post, "import/values/", **form)
        wait_for(lambda: values_in(large) != before, "the first values to be written")
        max(spent, key=lambda process: process.cpu_times().user - spent[process]).kill()  # the importing one
        assert large.count("split", "importing <> ''")
        assert large.member.rate(large.first_item, 10)
        assert "An import is being stored" in Visitor(site, large.organiser.home).get("close/").text
        assert "The work was interrupted" in confirming.result().text
    wait_for(lambda: large.count("split", "importing = ''"), "the import to be taken back")
    assert (values_in(large), large.count("item"), large.count("member")) == (before, 300, 22)
    assert large.count("member", "finished_at IS NOT NULL AND NOT asked_again AND NOT is_held") == 20
    assert large.count("rating", "value = 10") > 0
    assert large.count("event", "code = 'import.taken_back'") == 1


@pytest.mark.parametrize("site", ["embedded"], indirect=True)
def test_a_browser_is_shown_progress_and_can_undo_a_large_import(site, new_page):
    large, page = LargeSplit(site, people=62, items=400), new_page(360)
    padded = large.table().replace(",", ",      ").encode()  # so that a worker makes the previews too
    page.goto(f"{site.url}{large.organiser.home}import/values/")
    page.locator("input[name=file]").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": padded}
    )
    press(page, "Show the preview")
    page.get_by_label("add them to the split").check()
    page.get_by_label("add them to this split").check()
    press(page, "Update the preview")
    confirm = page.get_by_role("button", name="Import", exact=True)
    expect(confirm).to_be_visible(timeout=60_000)
    its_turn = "UPDATE splitter_job SET state = '%s', seen_at = '2100-01-01' WHERE state = '%s'"
    site.rows(its_turn % ("running", "done"))  # as if the previews were still at work
    confirm.click()
    expect(page.get_by_text("It is waiting for its turn.")).to_be_visible()
    look(page)
    site.rows(its_turn % ("done", "running"))
    expect(page.get_by_text("The import added 399 things")).to_be_visible(timeout=60_000)
    press(page, "Undo the import")
    page.get_by_role("button", name="Undo the import").click()
    expect(page.get_by_text("The import has been undone.")).to_be_visible(timeout=60_000)
    assert (large.count("rating"), large.count("item"), large.count("member")) == (0, 1, 2)


def upload(site, organiser):
    picture = io.BytesIO()
    Image.frombytes("RGB", (600, 600), os.urandom(600 * 600 * 3)).save(picture, "JPEG")
    head = b'--part\r\nContent-Disposition: form-data; name="photos"; filename="vase.jpg"\r\n\r\n'
    headers = {"Content-Type": "multipart/form-data; boundary=part", "Accept": "application/json"}
    body = head + picture.getvalue() + b"\r\n--part--\r\n"
    organiser.connection.request("POST", f"{organiser.home}things/upload/", body, organiser.headers | headers)
    return organiser.connection.getresponse().read().decode()


def test_a_full_disk_is_named_and_loses_nothing(tmp_path):
    """The site runs on a small disk that only it has mounted."""
    if (
        not shutil.which("unshare")
        or subprocess.run(["unshare", "-rm", "true"], capture_output=True).returncode
    ):
        pytest.skip("this machine lets no process mount a disk of its own")
    site = Site(tmp_path / "data")
    mount = 'mount -t tmpfs -o size=40m tmpfs "$EVENHAND_DATA" && cd "$EVENHAND_DATA" && exec "$@"'
    site.program = ["unshare", "-rm", "sh", "-c", mount, "sh", *site.program]
    with site:
        disk = Path(f"/proc/{site.process.pid}/cwd")
        stranger = Visitor(site)
        made = stranger.post("/new/?kind=estate", title="The house", people="Ana\nBen", things="Piano")
        organiser = Visitor(site, made.headers["Location"])
        organiser.post("link/", saved="on")

        (disk / "ballast").write_bytes(bytes(shutil.disk_usage(disk).free - 5_000_000))
        assert "has no room left" in upload(site, organiser)
        assert stranger.post("/new/", title="More", people="Ana\nBen", things="Rug").status == 507
        assert organiser.post("things/add/", things="Lamp").status == 302
        assert site.health()["disk"] == "down"

        with pytest.raises(OSError, match="No space"):
            (disk / "more").write_bytes(bytes(6_000_000))
        replies = [organiser.post("things/add/", things=f"Chair {number}") for number in range(100)]
        assert {reply.status for reply in replies} <= {302, 507}
        assert "has no room left" in replies[-1].text
        assert "MB free" in site.health()["cause"]

        for name in ("ballast", "more"):
            (disk / name).unlink()
        assert not [path for path in (disk / "media").rglob("*") if path.is_file()]
        assert '"added": 1' in upload(site, organiser)
        kept = sum(reply.status == 302 for reply in replies)
        assert organiser.get("things/?q=Lamp").text.count("Lamp") > 1
        assert f"Chair {kept}<" not in organiser.get(f"things/?q=Chair+{kept}").text
