"""What leaves the request, and the limits that are checked before any work. Real workers are in services/."""

import pytest
from django.test import Client

from splitter.core import deleting, links, pacing, runs, solving
from splitter.hosting import disk, heartbeats, jobs
from splitter.models import Job, Member, Rating, Split
from splitter.web import heavy, replay
from tests import splits
from tests.splits import words

pytestmark = pytest.mark.django_db

BROWSER = {"Accept": "text/html"}


@pytest.fixture
def all_is_large(monkeypatch):
    monkeypatch.setattr(pacing, "LARGE", 1)
    monkeypatch.setattr(heavy, "BROWSER_SECONDS", 0)


def test_a_small_download_makes_no_job():
    assert splits.solved().get("Ana", "member-result-file", "csv").status_code == 200
    assert not Job.objects.exists()


def test_a_program_gets_the_same_file_as_ever_also_with_no_worker(monkeypatch):
    group = splits.solved()
    at_once = group.get("Ana", "member-result-file", "csv")
    monkeypatch.setattr(pacing, "LARGE", 1)
    heartbeats.end_turn("quick")
    later = group.get("Ana", "member-result-file", "csv")
    assert b"".join(later.streaming_content) == at_once.content
    assert later["Content-Disposition"] == at_once["Content-Disposition"]


def test_a_browser_waits_and_only_its_own_link_gets_the_file_until_someone_erases(all_is_large, bells):
    group = splits.solved(open_values=True)
    url = group.url("Ana", "member-values-file", "csv")
    heartbeats.end_turn("quick")
    pages = [group.clients["Ana"].get(url, headers=BROWSER, follow=True) for _ in range(2)]
    assert "no worker is answering" in words(pages[1])
    heartbeats.beat("quick")
    job = Job.objects.get()
    assert "waiting for its turn" in words(group.get("Ana", "member-work", job.name))
    replay.work(job.pk)
    assert "Your file is ready" in words(group.get("Ana", "member-work", job.name))
    assert b"Ben,50,40" in b"".join(group.get("Ana", "member-work", job.name, get="").streaming_content)
    assert "is gone" in words(group.get("Ben", "member-work", job.name, get=""))
    group.post("Ben", "withdraw", sure="on")
    assert "is gone" in words(group.get("Ana", "member-work", job.name, get=""))


def test_few_jobs_run_at_once_and_one_for_each_split():
    groups = [splits.make() for _ in range(3)]
    made = [
        Job.objects.create(split=group.split, link=group.split.links.first())
        for group in (groups[0], *groups)
    ]
    assert [jobs.claim(job.pk) is not None for job in made] == [True, False, True, False]


def test_a_large_closing_leaves_the_same_problem_for_the_worker_to_gather(monkeypatch):
    small = splits.solved(seed=1).split.published
    monkeypatch.setattr(pacing, "LARGE", 1)
    group = splits.rated(seed=1)
    group.post(None, "close", version=group.split.version)
    run = group.split.runs.get()
    assert (run.items, run.pending["size"]) == ([], 12)
    links.reinvite(group.member("Ana"), group.member("Ana").invitation)  # which erases her ratings
    solving.solve_run(run.pk)
    assert runs.problem_of(group.fresh().published).to_json() == runs.problem_of(small).to_json()


def test_a_large_split_is_out_of_reach_before_its_rows_go(all_is_large, bells):
    group, other = splits.solved(), splits.rated()
    invitation = group.member("Ana").invitation
    assert "Nobody can open it any more." in words(group.post(None, "delete", sure="on"))
    assert "The organiser deleted this split." in words(group.get("Ana", "member"))
    assert {
        Client().get(path).status_code
        for path in (f"/i/{invitation}/", f"/g/{group.split.group_invitation}/")
    } == {404}
    deleting.purge(group.split.pk)
    assert list(Split.with_deleted.all()) == [other.split]
    assert (Member.objects.count(), Rating.objects.count()) == (3, 12)


def test_past_the_hosts_cap_nothing_large_is_taken_and_ratings_are_still_saved(settings):
    group = splits.make()
    settings.DISK_BYTES = 1
    page = Client().post("/new/", {"title": "More", "people": "Ana\nBen", "things": "Rug"})
    assert (page.status_code, "has no room left" in words(page)) == (507, True)
    assert "EVENHAND_DISK_MB is 0" in disk.trouble()
    group.rate("Ana", [1, 2, 3, 4])
    assert Rating.objects.count() == 4


@pytest.mark.parametrize(
    ("lines", "said"), [(30_000, "more than 20,000 lines"), (500_000, "at most 60,000 lines")]
)
def test_a_paste_of_far_too_many_lines_is_refused_unread(lines, said):
    form = "title=Much&people=Ana%0ABen&things=" + "x%0A" * lines
    assert said in words(Client().post("/new/", form, content_type="application/x-www-form-urlencoded"))
