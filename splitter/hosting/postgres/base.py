"""A frozen server's kernel still acknowledges every packet, so no TCP or statement timeout would fire.

Instead, while a request is slow, a thread asks whether the server still greets a new connection. So no query
is cut off for being slow, and only requests are cut off at all: workers and commands wait for the thaw.
"""

from __future__ import annotations

import os
import socket
import threading
import time
from contextlib import suppress
from typing import Any

import psycopg
from django.core.signals import request_finished, request_started
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.postgresql import base

SLOW_SECONDS = 2


class Watch:
    def __init__(self) -> None:
        self.requests: dict[BaseDatabaseWrapper, float] = {}  # since when each has been serving one
        self.frozen = False
        self.started = threading.Lock()

    def begin(self, **_: Any) -> None:
        database = connections[DEFAULT_DB_ALIAS]
        self.requests[database] = time.monotonic()
        if self.started.acquire(blocking=False):  # not on import, after which a WSGI server may fork
            threading.Thread(target=self.keep, args=(database.get_connection_params(),), daemon=True).start()

    def finish(self, **_: Any) -> None:
        self.requests.pop(connections[DEFAULT_DB_ALIAS], None)

    def turns_away(self, database: BaseDatabaseWrapper) -> bool:
        """Else each request would wait out a timeout, and the rest would queue behind them."""
        return self.frozen and database in self.requests

    def keep(self, params: dict[str, Any]) -> None:
        while True:
            time.sleep(1)
            now = time.monotonic()
            if self.frozen or any(now - since > SLOW_SECONDS for since in self.requests.copy().values()):
                self.frozen = _is_silent(params)
            if self.frozen:
                for database in self.requests.copy():
                    _hang_up(database.connection)


def _is_silent(params: dict[str, Any]) -> bool:
    try:
        psycopg.connect(**params).close()
    except (psycopg.Error, OSError) as error:  # a refusal, as for too many connections, is an answer
        return isinstance(error, psycopg.errors.ConnectionTimeout)
    return False


def _hang_up(connection: psycopg.Connection | None) -> None:
    """The thread that waits on it wakes with an OperationalError, and closes it."""
    if connection is not None:
        with suppress(psycopg.Error, OSError), socket.socket(fileno=os.dup(connection.fileno())) as line:
            line.shutdown(socket.SHUT_RDWR)


watch = Watch()
request_started.connect(watch.begin)
request_finished.connect(watch.finish)


class DatabaseWrapper(base.DatabaseWrapper):
    def is_usable(self) -> bool:
        return not watch.turns_away(self) and super().is_usable()

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        if watch.turns_away(self):
            raise psycopg.errors.ConnectionTimeout("the server has stopped answering")
        return super().get_new_connection(conn_params)
