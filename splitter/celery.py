"""The Celery application. The database is the truth; the broker is only a doorbell."""

from __future__ import annotations

import os
from typing import Any

from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "splitter.settings")

# Each queue has worker processes of its own, so a course round cannot hold up a family's split.
QUICK, LARGE = "quick", "large"
HARD_LIMIT_SECONDS = 30 * 60

app = Celery("evenhand", include=["splitter.tasks"])
app.conf.update(
    task_default_queue=QUICK,
    task_ignore_result=True,
    task_publish_retry=False,
    task_time_limit=HARD_LIMIT_SECONDS,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_max_memory_per_child=1_000_000,  # in kB: hand a large solve's memory back
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
)
if settings.REDIS_URL:
    app.conf.broker_url = settings.REDIS_URL
else:
    app.conf.broker_url = f"sqla+sqlite:///{settings.DATA_DIR / 'broker.sqlite3'}"


@signals.setup_logging.connect
def keep_django_logging(**_: Any) -> None:
    """A listener here stops Celery from installing handlers that would not redact links."""
