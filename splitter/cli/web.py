"""The web server: waitress, with our limits."""

from __future__ import annotations

import select
import socket
import time
from collections.abc import Callable
from typing import Any
from wsgiref.types import WSGIApplication

import waitress
from django.conf import settings
from waitress import wasyncore
from waitress.channel import HTTPChannel

from .supervisor import ANSWERING_SECONDS

QUIET_SECONDS = 0.5  # a visitor who has only just connected is about to ask


class CalmChannel(HTTPChannel):
    """Waitress's loop spins while a thread is sending, and starves that thread of the interpreter.

    With 200 connections on two cores this cost six sevenths of the throughput.
    """

    writing = False

    def write_soon(self, data: Any) -> int:
        self.writing = True
        try:
            return super().write_soon(data)
        finally:
            self.writing = False
            if self.total_outbufs_len:
                self.server.pull_trigger()

    def writable(self) -> bool:
        # Above the watermark the thread is not sending, but waiting for the loop to.
        sending = self.writing and self.total_outbufs_len <= self.adj.outbuf_high_watermark
        return not sending and super().writable()

    def service(self) -> None:
        if not self.server.accepting:  # tell the visitor not to send another down this connection
            self.requests[0].headers["CONNECTION"] = "close"
        super().service()

    def is_busy(self) -> bool:
        in_hand = self.requests or self.request or self.total_outbufs_len
        return bool(in_hand) or time.time() - self.last_activity < QUIET_SECONDS


def serve(application: WSGIApplication, listener: socket.socket, is_over: Callable[[], bool]) -> None:
    """Serve until told, and then answer whoever has already come. Waitress's own `run` would drop them."""
    sockets: dict[int, Any] = {}
    server = waitress.create_server(
        application,
        map=sockets,
        sockets=[listener],
        threads=12,
        connection_limit=900,
        max_request_body_size=settings.MAX_REQUEST_BYTES,
        clear_untrusted_proxy_headers=False,  # the settings say how many proxies to believe
        ident="Evenhand",
    )
    server.channel_class = CalmChannel

    def turn() -> None:
        wasyncore.loop(timeout=0.2, use_poll=True, map=sockets, count=1)

    while not is_over():
        turn()
    deadline = time.monotonic() + ANSWERING_SECONDS
    while select.select([listener], [], [], 0)[0] and time.monotonic() < deadline:
        turn()
    wasyncore.dispatcher.close(server)  # only the listener: `server.close` takes the threads' trigger too
    while time.monotonic() < deadline:
        turn()
        if not any(channel.is_busy() for channel in server.active_channels.values()):
            break
    server.task_dispatcher.shutdown(timeout=1)
    wasyncore.close_all(sockets)
