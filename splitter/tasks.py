"""Celery tasks. Each takes ids and calls an action, and is safe to deliver twice."""

from __future__ import annotations

from splitter.celery import app
from splitter.core import deleting, solving
from splitter.goods.record import actions as records
from splitter.hosting import heartbeats, outbox


@app.task
def solve(run_id: int) -> None:
    solving.solve_run(run_id)


@app.task
def send_mail() -> None:
    outbox.send_due()


@app.task
def pulse(queue: str) -> None:
    heartbeats.beat(queue)


@app.task
def build_record(record_id: int) -> None:
    records.build(record_id)


@app.task
def purge(split_id: int) -> None:
    deleting.purge(split_id)


@app.task
def work(job_id: int) -> None:
    from splitter.web import replay  # so that only a worker that meets a job loads the views

    replay.work(job_id)


@app.task
def take_back_import(split_id: int) -> None:
    from splitter.importing import undoing

    undoing.take_back(split_id)
