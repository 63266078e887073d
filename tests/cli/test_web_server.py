import http.client
import socket
import threading
from contextlib import closing

import pytest

from splitter.cli.web import create_server

CHUNK, CHUNKS = bytes(range(256)) * 4096, 48  # three times what waitress will buffer


@pytest.fixture
def connection():
    def application(environ, start_response):
        start_response("200 OK", [("Content-Length", str(len(CHUNK) * CHUNKS))])
        return [CHUNK] * CHUNKS

    listener = socket.create_server(("127.0.0.1", 0))
    server = create_server(application, listener)
    loop = threading.Thread(target=server.run, daemon=True)
    loop.start()
    with closing(http.client.HTTPConnection(*listener.getsockname(), timeout=60)) as client:
        yield client
    server.task_dispatcher.shutdown()
    server.trigger.pull_trigger(server.close)
    loop.join(60)


def test_a_download_larger_than_the_buffers_arrives_whole(connection):
    for _ in range(2):
        connection.request("GET", "/")
        reply = connection.getresponse()
        assert sum(reply.read(len(CHUNK)) == CHUNK for _ in range(CHUNKS)) == CHUNKS


def test_an_oversized_request_is_refused_before_it_is_read(connection, settings):
    connection.request("POST", "/", headers={"Content-Length": str(settings.MAX_REQUEST_BYTES + 1)})
    assert connection.getresponse().status == 413
