import pytest

from splitter import broker


@pytest.fixture
def bells(monkeypatch):
    """What was sent to the broker, as (task, *ids, queue)."""
    rung = []

    def send(task, *ids, queue="quick", expires=None):
        rung.append((task, *ids, queue))
        return True

    monkeypatch.setattr(broker, "send", send)
    return rung
