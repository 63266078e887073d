"""Real processes are killed, frozen and raced. Acknowledged ratings survive, and a run ends exactly once."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psutil
import psycopg
import pytest

from tests.support.programs import wait_for
from tests.support.site import is_alive
from tests.support.visitor import Visitor

each_setup = pytest.mark.parametrize("running", ["embedded", "compose"], indirect=True)
BUNDLES = [[0], [1], [2, 3]]


def as_json(stored):
    return json.loads(stored) if isinstance(stored, str) else stored


class Group:
    """Three people who have finished rating, and their organiser."""

    def __init__(self, site, first_item="Thing 1", **options):
        self.site = site
        made = site.call("described_split", first_item=first_item, **options)
        self.id, self.version, self.items = made["id"], made["version"], made["items"]
        self.organiser = f"/o/{made['organiser']}/"
        self.members = [f"/m/{key}/" for key in made["members"]]

    def close(self):
        assert Visitor(self.site, self.organiser).post("close/", version=self.version).status == 302
        return self

    def run(self, column):
        ((value,),) = self.site.rows(f"SELECT {column} FROM splitter_run WHERE split_id = {self.id}")
        return value

    def ends(self):
        wait_for(lambda: self.run("state") not in ("waiting", "running"), "the run to end")
        return self.run("state")

    def has_one_result(self):
        assert self.ends() == "done", self.run("error")
        published = f"SELECT 1 FROM splitter_event WHERE split_id = {self.id} AND code = 'run.published'"
        assert len(self.site.rows(published)) == 1
        assert "You receive" in Visitor(self.site, self.members[0]).get().text
        return as_json(self.run("result"))

    def stored(self):
        """Each member's rating of the first item."""
        query = f"SELECT value FROM splitter_rating WHERE item_id = {self.items[0]} ORDER BY member_id"
        return [int(value) for (value,) in self.site.rows(query)]

    @contextmanager
    def rating(self):
        """Each member keeps raising one rating. Yields the last value that each had acknowledged."""
        acknowledged, stop = [0] * len(self.members), threading.Event()

        def keep_rating(index):
            visitor = Visitor(self.site, self.members[index])
            for value in range(100, 100_000):
                if visitor.rate(self.items[0], value):
                    acknowledged[index] = value
                if stop.wait(0.01):
                    break

        with ThreadPoolExecutor(len(self.members)) as pool:
            raters = [pool.submit(keep_rating, index) for index in range(len(self.members))]
            try:
                wait_for(lambda: min(acknowledged) > 102, "some ratings")
                yield acknowledged
            finally:
                stop.set()
        for rater in raters:
            rater.result()


def holder(site):
    """The process that is in the middle of a held run."""
    file = site.data / "drill" / "holding"
    return psutil.Process(int(wait_for(lambda: file.exists() and file.read_text(), "a held run")))


def release(site):
    (site.data / "drill" / "release").touch()


@contextmanager
def suspended(*processes):
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in processes:
            process.resume()


def none_lost(group, acknowledged):
    """A save may be stored just before its answer is cut off, but never the other way round."""
    return all(stored >= last for stored, last in zip(group.stored(), acknowledged, strict=True))


@each_setup
class TestEitherSetup:
    @pytest.mark.parametrize("victim", ["its process", "the whole worker"])
    def test_a_worker_killed_mid_solve_is_replaced_and_the_run_ends_once(self, site, victim):
        group = Group(site, "hold").close()
        process = holder(site)
        worker = process.parent()
        (launcher,) = [each for each in site.workers if each.process.pid == worker.ppid()]
        (process if victim == "its process" else worker).kill()
        wait_for(lambda: not is_alive(process), "the process to die")
        release(site)
        assert group.has_one_result()["bundles"] == BUNDLES
        assert group.run("attempts") == 2
        wait_for(
            lambda: sum(map(is_alive, launcher.processes("quick"))) == 4, "a worker and its pool of three"
        )

    def test_a_stopped_large_worker_is_replaced_and_the_page_says_that_it_waits(self, site):
        values = [[1 + (student * section) % 7 for section in range(101)] for student in range(20)]
        group = Group(site, "hold", values=values, preset="courses").close()
        process, organiser = holder(site), Visitor(site, group.organiser)
        with suspended(process.parent().parent()):  # the launcher, which would be too quick for us
            process.suspend()
            site.rows(f"UPDATE splitter_run SET rung_at = '2999-01-01' WHERE split_id = {group.id}")
            wait_for(lambda: "is waiting for its turn" in organiser.get().text, "the page to own up")
        wait_for(lambda: not is_alive(process), "the stopped process to go")
        (site.data / "drill" / "holding").unlink()
        site.rows(f"UPDATE splitter_run SET rung_at = NULL WHERE split_id = {group.id}")
        assert holder(site) != process
        wait_for(lambda: "Working out draft" in organiser.get().text, "the page to show progress")
        site.rows(f"UPDATE splitter_run SET state = 'cancelled' WHERE split_id = {group.id}")

    @pytest.mark.parametrize("victim", ["idle processes", "the parent"])
    def test_a_stopped_quick_worker_is_replaced_and_honest_work_beside_it_goes_on(self, site, victim):
        held = Group(site, "hold").close()
        busy = holder(site)
        parent = busy.parent()
        (launcher,) = [each for each in site.workers if each.process.pid == parent.ppid()]
        idle = [process for process in parent.children() if process != busy]
        for process in idle if victim == "idle processes" else [parent]:
            process.suspend()
        wait_for(
            lambda: len(set(launcher.processes("quick")) - {parent, *parent.children()}) == 4,
            "a new worker and its pool of three",
        )
        Group(site).close().has_one_result()
        assert is_alive(busy)
        release(site)
        assert held.has_one_result()["bundles"] == BUNDLES
        assert held.run("attempts") == 1
        wait_for(lambda: not any(map(is_alive, [parent, busy, *idle])), "the old worker to go")

    def test_a_killed_launcher_leaves_no_orphan_and_work_resumes(self, site):
        held, busy = Group(site, "hold").close(), Group(site)
        holder(site)
        launchers = list(dict.fromkeys([site, *site.workers]))
        with busy.rating() as acknowledged:
            for launcher in launchers:
                launcher.stop()  # SIGKILL, and waits until its children have gone
        release(site)
        for launcher in reversed(launchers):
            launcher.start()
        assert none_lost(busy, acknowledged)
        assert held.has_one_result()["bundles"] == BUNDLES

    def test_a_task_delivered_many_times_is_solved_once(self, site):
        group = Group(site, "hold").close()
        holder(site)
        assert site.call("deliver", run=group.run("id"), times=4)
        Group(site).close().has_one_result()  # queued behind the copies, so they have been delivered
        release(site)
        group.has_one_result()
        assert group.run("attempts") == (site.data / "drill" / "solves").read_text().count("hold") == 1

    def test_a_task_that_always_crashes_ends_visibly(self, site):
        hopeless, half_done = Group(site, "crash").close(), Group(site, "late").close()
        assert half_done.has_one_result()["cut_short"]
        assert hopeless.ends() == "failed"
        member = Visitor(site, hopeless.members[0])
        assert "retry/" in member.get().text
        assert "interrupted 3 times" in Visitor(site, hopeless.organiser).get().text
        release(site)
        assert member.post("retry/").status == 302
        assert hopeless.has_one_result()["bundles"] == BUNDLES

    def test_people_who_close_at_once_make_one_run(self, site):
        group = Group(site)
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(Group.close, [group] * 8))
        assert group.has_one_result()["bundles"] == BUNDLES

    def test_members_who_finish_at_once_close_the_split_once(self, site):
        group = Group(site, finished=False, auto_close=True)
        with ThreadPoolExecutor(3) as pool:
            replies = pool.map(
                lambda m: Visitor(site, m).post("finish/", version=group.version), group.members
            )
        assert [reply.status for reply in replies] == [302] * 3
        assert group.has_one_result()["bundles"] == BUNDLES

    def test_a_rating_that_races_the_closing_is_in_the_run_or_refused(self, site):
        for _ in range(3):
            group = Group(site)
            with group.rating() as acknowledged:
                group.close().has_one_result()
            rows = site.rows(
                f'SELECT "values" FROM splitter_entry WHERE run_id = {group.run("id")} ORDER BY id'
            )
            assert [as_json(row)[0] for (row,) in rows] == acknowledged == group.stored()

    def test_mail_that_is_down_holds_up_nothing_and_arrives_later(self, site, smtp):
        smtp.stop()
        group = Group(site)
        address = f"ana{site.port}@example.org"
        assert Visitor(site, group.members[0]).post("link/", email=address).status == 302
        group.close().has_one_result()
        wait_for(lambda: site.rows("SELECT 1 FROM splitter_letter WHERE attempts > 0"), "a failed attempt")
        smtp.start()
        assert f"{site.url}/m/" in smtp.wait_for(address)
        wait_for(lambda: not site.rows("SELECT 1 FROM splitter_letter WHERE body <> ''"), "an empty outbox")
        assert len(smtp.to(address)) == 1

    def test_course_rounds_do_not_hold_up_a_family(self, site):
        values = [[1 + (student * section) % 7 for section in range(101)] for student in range(20)]
        rounds = site.call("repeated_runs", count=9, values=values, preset="courses", first_item="hold")
        holder(site)
        Group(site).close().has_one_result()
        these = f"id >= {rounds[0]} AND id <= {rounds[-1]}"
        assert sorted(set(site.rows(f"SELECT state FROM splitter_run WHERE {these}"))) == [
            ("running",),
            ("waiting",),
        ]
        site.rows(f"UPDATE splitter_run SET state = 'cancelled' WHERE {these}")

    def test_no_link_reaches_the_log(self, site):
        group = Group(site)
        visitor = Visitor(site, group.members[0])
        assert visitor.get("no-such-page/").status == 404
        visitor.headers["X-CSRFToken"] = ""
        assert visitor.post("save/").status == 403
        assert "/m/[key]/no-such-page/" in site.log
        assert group.members[0][3:15] not in site.log


@pytest.mark.parametrize("running", ["compose"], indirect=True)
class TestServersFailing:
    @pytest.mark.parametrize(("fail", "mend"), [("stop", "start"), ("freeze", "thaw")])
    def test_people_rate_and_close_while_redis_is_away(self, site, fail, mend):
        group = Group(site)
        getattr(site.redis, fail)()
        try:
            assert Visitor(site, group.members[0]).rate(group.items[0], 77)
            assert group.close().run("state") == "waiting"
            health = site.health()
            assert (health["database"], health["broker"]) == ("ok", "down")
        finally:
            getattr(site.redis, mend)()
        assert group.has_one_result()["bundles"] == BUNDLES
        assert group.stored()[0] == 77

    def test_a_task_lost_from_redis_is_sent_again(self, site):
        idle = [process for launcher in site.workers for process in launcher.processes("quick")]
        launchers = [psutil.Process(launcher.process.pid) for launcher in site.workers]
        with suspended(*launchers, *idle):  # the launchers would replace them
            group = Group(site).close()
            assert site.call("deliver", run=group.run("id"), times=4)  # two were already asked for
            wait_for(lambda: site.redis.client.llen("quick"), "a task in the queue")
            site.redis.client.flushall()
        assert group.has_one_result()["bundles"] == BUNDLES

    def test_the_database_crashes_during_ratings_and_a_solve(self, site):
        held, busy = Group(site, "hold").close(), Group(site)
        holder(site)
        with busy.rating() as acknowledged:
            site.postgres.stop()
            try:
                assert site.health()["database"] == "down"
                reply = Visitor(site, busy.members[0]).get()
                assert (reply.status, "What was saved before is safe" in reply.text) == (503, True)
            finally:
                before = list(acknowledged)
                site.postgres.start()
            wait_for(lambda: min(acknowledged) > max(before), "ratings to be taken again")
        assert none_lost(busy, acknowledged)
        release(site)
        assert held.has_one_result()["bundles"] == BUNDLES
        wait_for(lambda: set(site.health().values()) == {"ok"}, "a clean bill of health")

    def test_a_frozen_database_gives_503_and_cuts_off_no_slow_query(self, site):
        held, busy = Group(site, "hold").close(), Group(site)
        holder(site)
        url = site.postgres.url
        with ThreadPoolExecutor(60) as pool:
            with psycopg.connect(url) as other:
                other.execute(f"SELECT 1 FROM splitter_split WHERE id = {busy.id} FOR UPDATE")
                slow = pool.submit(Visitor(site, busy.organiser).post, "keep/")
                waited = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' "
                wait_for(
                    lambda: site.rows(waited + "AND query_start < now() - interval '4 s'"), "a slow query"
                )
            assert slow.result().status == 302

            with psycopg.connect(url) as other, busy.rating() as acknowledged:
                other.execute("SELECT pg_advisory_lock(1)")
                command = pool.submit(site.call, "query", sql="SELECT 7 FROM pg_advisory_lock(1)")
                wait_for(lambda: site.rows(waited + "AND wait_event = 'advisory'"), "a command's query")
                site.postgres.freeze()
                try:
                    pages = pool.map(lambda _: Visitor(site, busy.members[0]).get().status, range(50))
                    assert set(pages) == {503}
                    health = site.health()
                    assert (health["database"], "frozen" in health["cause"]) == ("down", True)
                finally:
                    before = list(acknowledged)
                    site.postgres.thaw()
                wait_for(lambda: min(acknowledged) > max(before), "ratings to be taken again")
            assert command.result() == [[7]]
        assert none_lost(busy, acknowledged)
        release(site)
        assert held.has_one_result()["bundles"] == BUNDLES
        wait_for(lambda: set(site.health().values()) == {"ok"}, "a clean bill of health")
