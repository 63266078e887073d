"""Getting each run solved exactly once, whatever happens to workers and the broker.

A worker claims a run with a token and a lease, and every later write is conditional on that token.
So a task may be delivered twice, late or never: the sweep rings again, and only one claim can finish.
"""

from __future__ import annotations

import logging
import secrets
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import AbstractContextManager
from datetime import datetime, timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

import solver
from splitter.celery import LARGE, QUICK
from splitter.hosting import broker, heartbeats
from splitter.models import Run

from . import lifecycle, rules, runs
from .errors import Refused
from .locks import lock
from .runs import queue_of, send_to_worker

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 3
TIME_LIMITS = {QUICK: 30, LARGE: 600}
REPORT_SECONDS = 0.5


@transaction.atomic
def retry(run: Run) -> None:
    """Start a failed or cancelled run afresh, on the same problem and seed."""
    split = lock(run.split_id)
    run.refresh_from_db(fields=["state"])
    if run.is_working:
        return  # a second click, or someone else's
    rules.require(rules.retry(split, run))
    Run.objects.filter(pk=run.pk).update(state=Run.State.WAITING, attempts=0, error="", finished_at=None)
    send_to_worker(run)


def sweep() -> None:
    """Ring again for runs that nobody has claimed, or whose worker has gone quiet."""
    now = timezone.now()
    unheard = Q(rung_at=None) | Q(rung_at__lte=now - timedelta(seconds=settings.LEASE_SECONDS / 2))
    for run_id in list(_unclaimed(now).filter(unheard).order_by("pk").values_list("pk", flat=True)):
        run = Run.objects.filter(pk=run_id).only("items", "pending", "split").first()
        if run and not broker.send("solve", run_id, queue=queue_of(run)):
            return
        Run.objects.filter(pk=run_id).update(rung_at=now)


def solve_run(run_id: int) -> None:
    token = secrets.token_hex(16)
    claimed = (
        _unclaimed(timezone.now())
        .filter(pk=run_id)
        .update(state=Run.State.RUNNING, claim=token, lease_until=_lease(), attempts=F("attempts") + 1)
    )
    mine = Run.objects.filter(pk=run_id, state=Run.State.RUNNING, claim=token)
    run = mine.first() if claimed else None
    if run is None:
        return
    if run.attempts > MOST_ATTEMPTS:
        _settle_for_less(run, mine, "failed.interrupted", count=MOST_ATTEMPTS)
        return
    try:
        if _gather(run, mine) and (result := _search(run, mine)):
            _finish(run, mine, result)
    except (OperationalError, InterfaceError):
        raise  # the lease runs out, and the run is claimed again
    except Refused:
        mine.update(**runs.ended(Run.State.FAILED), error="failed.erased")
    except (solver.InputError, solver.SolveError) as error:
        _settle_for_less(run, mine, "failed.solver", detail=str(error).rstrip("."))
    except Exception:
        logger.exception("Run %s crashed.", run_id)
        _settle_for_less(run, mine, "failed.crashed")


def _gather(run: Run, mine: QuerySet[Run]) -> bool:
    if run.pending is None:
        return True
    with _renewing(mine, "progress.gathering"):
        return runs.gather(run, mine)


def _renewing(mine: QuerySet[Run], progress: str) -> AbstractContextManager[None]:
    return heartbeats.meanwhile(lambda: mine.update(lease_until=_lease(), progress=progress))


class _Abandoned(BaseException):
    """Unwinds the search. Not an Exception, which the solver might take for a fault of its own."""


class _Reports:
    """What the search has said so far. It runs in a thread that never touches the database."""

    def __init__(self) -> None:
        self.interim: solver.Result | None = None
        self.wanted = True

    def on_progress(self, _: str) -> None:
        if not self.wanted:
            raise _Abandoned

    def on_result(self, result: solver.Result) -> None:
        if not self.wanted:
            raise _Abandoned
        self.interim = result


def _search(run: Run, mine: QuerySet[Run]) -> solver.Result | None:
    """Solve, renewing the lease meanwhile. None if the run was cancelled, deleted or taken over."""
    queue, reports, saved = queue_of(run), _Reports(), None
    heartbeats.beat(queue)
    with _renewing(mine, "progress.gathering"):
        problem = runs.problem_of(run)
    with ThreadPoolExecutor(1) as thread:
        search = thread.submit(
            run.split.kind.family.solver_for(run),
            problem,
            seed=run.seed,
            time_limit=TIME_LIMITS[queue],
            on_result=reports.on_result,
            on_progress=reports.on_progress,
        )
        try:
            while not wait([search], REPORT_SECONDS).done:
                interim = reports.interim
                news = {"interim": interim.to_json()} if interim and interim is not saved else {}
                progress = "progress.better" if interim else "progress.first"
                try:
                    reports.wanted = bool(mine.update(lease_until=_lease(), progress=progress, **news))
                    heartbeats.beat(queue)
                    saved = interim
                except (OperationalError, InterfaceError):
                    connection.close()  # the database may be back for the next report
        finally:
            wanted, reports.wanted = reports.wanted, False
    if not wanted:
        return None
    if search.exception() and reports.interim:
        run.interim = reports.interim.to_json()
    return search.result()


def _finish(run: Run, mine: QuerySet[Run], result: solver.Result) -> None:
    with _renewing(mine, "progress.explaining"):
        prepared = runs.prepare_result(run, result)
        runs.store_details(run, prepared, mine)
    ended = runs.ended(Run.State.DONE)
    with transaction.atomic():
        lock(run.split_id)
        if mine.update(**ended):
            run.refresh_from_db(fields=list(ended))
            runs.store_result(run, result, prepared)
            lifecycle.run_ended(run)


def _settle_for_less(run: Run, mine: QuerySet[Run], code: str, **params: object) -> None:
    """End with the checked answer that was saved before the search died, or else with a visible failure."""
    if run.interim:
        try:
            _finish(run, mine, solver.Result.from_json(run.interim))
        except Exception:
            logger.exception("The saved answer of run %s could not be stored.", run.pk)
    mine.update(**runs.ended(Run.State.FAILED), error=code, error_params=params)


def _unclaimed(now: datetime) -> QuerySet[Run]:
    return Run.objects.filter(Q(state=Run.State.WAITING) | Q(state=Run.State.RUNNING, lease_until__lt=now))


def _lease() -> datetime:
    return timezone.now() + timedelta(seconds=settings.LEASE_SECONDS)
