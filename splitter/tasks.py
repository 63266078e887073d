"""Celery tasks. Each takes ids and calls an action, and is safe to deliver twice."""

from __future__ import annotations

from .actions import heartbeats, mail, records, solving
from .celery import app


@app.task
def solve(run_id: int) -> None:
    solving.solve_run(run_id)


@app.task
def send_mail() -> None:
    mail.send_due()


@app.task
def pulse(queue: str) -> None:
    heartbeats.beat(queue)


@app.task
def build_record(record_id: int) -> None:
    records.build(record_id)
