import time
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

import solver
from splitter.core import deleting, history, lifecycle, reopening, runs, solving, withdrawal
from splitter.core.errors import Refused
from splitter.hosting import broker
from splitter.models import Run
from tests.support.seeding import make_run

pytestmark = pytest.mark.django_db
honest_solve = solver.solve


def change(run, **fields):
    Run.objects.filter(pk=run.pk).update(**fields)


def solved(run):
    solving.solve_run(run.pk)
    return Run.objects.select_related("split").get(pk=run.pk)


def ago(seconds):
    return timezone.now() - timedelta(seconds=seconds)


def test_a_run_is_solved_checked_and_published():
    run = solved(make_run())
    assert (run.state, run.attempts, run.interim, run.split.published) == ("done", 1, None, run)
    assert run.result["bundles"] == [[0], [1], [2, 3]]


def test_a_second_delivery_changes_nothing():
    first = solved(make_run())
    second = solved(first)
    assert (second.finished_at, second.result, second.attempts) == (first.finished_at, first.result, 1)
    assert first.split.events.filter(code="run.published").count() == 1


def test_the_bell_rings_only_after_the_commit(bells, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        run = make_run()
        assert bells == []
    assert bells == [("solve", run.pk, "quick")]


def test_a_course_round_has_its_own_queue(monkeypatch):
    monkeypatch.setattr("splitter.seats.family.MOST_QUICK", 11)
    assert solving.queue_of(make_run(preset="courses")) == "large"
    assert solving.queue_of(make_run()) == "quick"


def test_a_live_lease_is_respected_and_a_lapsed_one_taken_over():
    run = make_run()
    change(run, state="running", claim="other", attempts=1, lease_until=ago(-5))
    assert solved(run).claim == "other"
    change(run, lease_until=ago(1))
    assert (solved(run).state, solved(run).attempts) == ("done", 2)


def test_the_sweep_rings_for_unheard_and_abandoned_runs_only(bells):
    fresh, unheard, busy, abandoned, done = (make_run() for _ in range(5))
    Run.objects.exclude(pk=fresh.pk).update(rung_at=ago(600))
    change(fresh, rung_at=ago(-60))
    change(busy, state="running", lease_until=ago(-60))
    change(abandoned, state="running", lease_until=ago(1))
    change(done, state="done")
    solving.sweep()
    solving.sweep()
    assert bells == [("solve", unheard.pk, "quick"), ("solve", abandoned.pk, "quick")]


def test_an_absent_broker_never_uses_up_a_runs_attempts(monkeypatch):
    monkeypatch.setattr(broker, "send", lambda *_, **__: False)
    run = make_run()
    change(run, rung_at=ago(600))
    for _ in range(2 * solving.MOST_ATTEMPTS):
        solving.sweep()
    assert (solved(run).state, solved(run).attempts) == ("done", 1)


def test_a_crash_is_a_visible_failure_that_can_be_retried(monkeypatch):
    run = make_run()
    with monkeypatch.context() as patch:
        patch.setattr(solver, "solve", lambda problem, **_: {}["a private value"])
        run = solved(run)
    assert (run.state, run.split.published) == ("failed", None)
    assert "tried again" in history.say(run.error, run.error_params)
    assert "private" not in history.say(run.error, run.error_params)
    for _ in range(2):
        solving.retry(run)
    assert run.split.runs.get().state == "waiting"
    assert (solved(run).state, solved(run).error) == ("done", "")


def test_a_search_that_crashes_leaves_its_first_answer(monkeypatch):
    def solve(problem, **options):
        honest_solve(problem, **options)
        raise MemoryError

    monkeypatch.setattr(solver, "solve", solve)
    run = solved(make_run())
    assert (run.state, run.result["cut_short"], run.split.published) == ("done", True, run)
    assert run.result["efficiency"] == "certified"


def test_a_fault_in_storing_leaves_no_half_result(monkeypatch):
    monkeypatch.setattr(lifecycle, "publish", lambda *_: 1 / 0)
    run = solved(make_run())
    assert (run.state, run.result, run.split.published) == ("failed", None, None)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("meanwhile", "states"),
    [
        (runs.cancel, ["cancelled"]),
        (lambda run: change(run, claim="other"), ["running"]),
        (lambda run: deleting.delete_split(run.split), []),
        (lambda run: withdrawal.withdraw(run.split.members.first()), ["cancelled"]),
    ],
    ids=["cancelled", "taken over", "deleted", "a member withdrew"],
)
@pytest.mark.parametrize("reports", [True, False], ids=["long search", "short search"])
def test_a_worker_that_lost_its_run_stores_nothing(monkeypatch, meanwhile, states, reports):
    run = make_run()

    def solve(problem, on_progress, **options):
        meanwhile(run)
        connection.close()
        for _ in range(6000 * reports):
            on_progress("Searching")
            time.sleep(0.01)
        stopped.append(False)
        return honest_solve(problem, **options)

    stopped = []
    monkeypatch.setattr(solving, "REPORT_SECONDS", 0.02 if reports else 60)
    monkeypatch.setattr(solver, "solve", solve)
    solving.solve_run(run.pk)
    assert [(left.state, left.result) for left in Run.objects.all()] == [(state, None) for state in states]
    assert stopped == ([] if reports else [False])


def test_a_run_cannot_be_retried_after_a_reopening():
    run = make_run()
    reopening.ask(run.split)
    with pytest.raises(Refused, match="reopened"):
        solving.retry(run)


def test_erased_values_fail_the_run_with_the_reason():
    run = make_run()
    run.entries.filter(position=0).update(values=None)
    assert (solved(run).state, "erased" in solved(run).error) == ("failed", True)
