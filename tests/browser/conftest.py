import os
from contextlib import ExitStack

import pytest

from tests.support.servers import Mailbox, Redis, new_database
from tests.support.site import Site


@pytest.fixture(scope="package")
def mailbox():
    """The mail server of `live_site`."""
    with Mailbox() as server:
        yield server


@pytest.fixture(scope="package")
def live_site(tmp_path_factory, mailbox):
    """A real site with mail on: embedded, or on PostgreSQL and Redis under `make test-postgres`."""
    variables = {"EVENHAND_SMTP_URL": mailbox.url}
    with ExitStack() as stack:
        if postgres := os.environ.get("TEST_DATABASE_URL"):
            variables |= {
                "DATABASE_URL": new_database(postgres),
                "REDIS_URL": stack.enter_context(Redis()).url,
            }
        yield stack.enter_context(Site(tmp_path_factory.mktemp("site") / "data", **variables))
