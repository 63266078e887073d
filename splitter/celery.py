"""The Celery application. The database is the truth; the broker is only a doorbell."""

from __future__ import annotations

import os
import sqlite3
from typing import Any

from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "splitter.settings")
# Celery lets these overrule its configuration, and a host may have set them for another program.
for _name in [name for name in os.environ if name.startswith("CELERY_")]:
    del os.environ[_name]

# Each queue has worker processes of its own, so a course round cannot hold up a family's split.
QUICK, LARGE = "quick", "large"
QUEUES = (QUICK, LARGE)
HARD_LIMIT_SECONDS = 30 * 60


def open_broker_file() -> sqlite3.Connection:
    file = sqlite3.connect(settings.BROKER_FILE, check_same_thread=False)
    file.execute("PRAGMA synchronous=OFF")  # a message lost in a power cut is sent again
    return file


app = Celery("evenhand", include=["splitter.tasks"])
app.conf.update(
    broker_url=settings.BROKER_URL,
    task_default_queue=QUICK,
    task_ignore_result=True,
    task_publish_retry=False,
    task_time_limit=HARD_LIMIT_SECONDS,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_max_memory_per_child=250_000,  # in kB: hand a large task's memory back before the next
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
)
if settings.REDIS_URL:
    app.conf.broker_transport_options = {
        "max_retries": 0,
        "socket_timeout": 2,  # else a frozen Redis holds a page for a minute
        "socket_connect_timeout": 2,
        "visibility_timeout": 2 * HARD_LIMIT_SECONDS,
    }
elif settings.BROKER_URL.startswith("sqla"):
    from kombu.transport.sqlalchemy import Transport

    Transport.polling_interval = 0.1  # refused as a transport option
    app.conf.broker_transport_options = {"max_retries": 0, "creator": open_broker_file}
    # A polled worker at its prefetch limit idles for two seconds. It has its queue to itself anyway.
    app.conf.worker_prefetch_multiplier = 0


@signals.setup_logging.connect
def keep_django_logging(**_: Any) -> None:
    """A listener here stops Celery from installing handlers that would not redact links."""
