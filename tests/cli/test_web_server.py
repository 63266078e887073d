import http.client
import socket
import threading
from contextlib import closing, contextmanager

import pytest

from splitter.cli.web import serve
from tests.support.programs import listens, wait_for

CHUNK, CHUNKS = bytes(range(256)) * 4096, 48  # three times what waitress will buffer


@contextmanager
def serving(application):
    listener, stop = socket.create_server(("127.0.0.1", 0)), threading.Event()
    address = listener.getsockname()
    loop = threading.Thread(target=serve, args=(application, listener, stop.is_set), daemon=True)
    loop.start()
    yield address, stop
    stop.set()
    loop.join(60)
    assert not loop.is_alive()


@pytest.fixture
def connection():
    def application(environ, start_response):
        start_response("200 OK", [("Content-Length", str(len(CHUNK) * CHUNKS))])
        return [CHUNK] * CHUNKS

    with (
        serving(application) as (address, _),
        closing(http.client.HTTPConnection(*address, timeout=60)) as client,
    ):
        yield client


def test_a_download_larger_than_the_buffers_arrives_whole(connection):
    for _ in range(2):
        connection.request("GET", "/")
        reply = connection.getresponse()
        assert sum(reply.read(len(CHUNK)) == CHUNK for _ in range(CHUNKS)) == CHUNKS


def test_an_oversized_request_is_refused_before_it_is_read(connection, settings):
    connection.request("POST", "/", headers={"Content-Length": str(settings.MAX_REQUEST_BYTES + 1)})
    assert connection.getresponse().status == 413


def test_requests_that_wait_for_a_thread_are_answered_before_the_server_stops():
    begun, go_on = [], threading.Event()

    def application(environ, start_response):
        begun.append(environ)
        go_on.wait(60)
        start_response("200 OK", [("Content-Length", "4")])
        return [b"done"]

    with serving(application) as (address, stop):
        clients = [http.client.HTTPConnection(*address, timeout=60) for _ in range(30)]
        for client in clients:
            client.request("GET", "/")
        wait_for(lambda: len(begun) == 12, "every thread to be taken")
        stop.set()
        wait_for(lambda: not listens(address[1]), "newcomers to be refused")
        go_on.set()
        replies = [client.getresponse() for client in clients]
        assert [reply.read() for reply in replies] == [b"done"] * 30
        assert sum(reply.will_close for reply in replies) == 18
