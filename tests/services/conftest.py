import shutil

import pytest

from tests.support import stack
from tests.support.servers import Mailbox


@pytest.fixture(scope="module")
def smtp():
    with Mailbox() as server:
        yield server


@pytest.fixture(scope="module")
def running(request, tmp_path_factory, smtp):
    """The set-up named by the parameter, with a solver that fails to order and a short lease."""
    data = tmp_path_factory.mktemp(request.param) / "data"
    variables = {
        "DJANGO_SETTINGS_MODULE": "tests.support.faulty_settings",
        "EVENHAND_LEASE_SECONDS": "2",
        "EVENHAND_SMTP_URL": smtp.url,
    }
    with getattr(stack, request.param)(data, **variables) as site:
        yield site


@pytest.fixture
def site(running):
    shutil.rmtree(running.data / "drill", ignore_errors=True)
    (running.data / "drill").mkdir()
    yield running
    (running.data / "drill" / "release").touch()
