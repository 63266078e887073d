"""The web server: waitress, with our limits."""

from __future__ import annotations

import socket
from typing import Any
from wsgiref.types import WSGIApplication

import waitress
from django.conf import settings
from waitress.channel import HTTPChannel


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


def create_server(application: WSGIApplication, listener: socket.socket) -> Any:
    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=6,
        connection_limit=900,
        asyncore_use_poll=True,
        max_request_body_size=settings.MAX_REQUEST_BYTES,
        clear_untrusted_proxy_headers=False,  # the settings say how many proxies to believe
        ident="Evenhand",
    )
    server.channel_class = CalmChannel
    return server
