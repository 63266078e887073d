from datetime import timedelta

import pytest
from django.utils import timezone

from splitter.core import lifecycle
from splitter.models import Run
from tests import splits
from tests.splits import words


@pytest.mark.parametrize("who", [None, "Ana"])
@pytest.mark.parametrize(("state", "clock"), [("running", "lease_until"), ("waiting", "created_at")])
def test_a_page_reloads_to_say_that_nobody_is_working_on_its_run(db, who, state, clock):
    group, home = splits.rated(), "member" if who else "organiser"
    lifecycle.close(group.fresh())
    hour = timedelta(hours=1)
    Run.objects.update(state=state, progress="progress.first", **{clock: timezone.now() + hour})
    page = group.get(who, home)
    assert "Working it out" in words(page)
    assert ("Finding a first" in words(page)) == (state == "running")
    poll = f"{group.url(who, home)}status/?seen={page.context['stamp']}"
    assert group.clients[who].get(poll).status_code == 204

    Run.objects.update(**{clock: timezone.now() - hour})
    assert group.clients[who].get(poll).headers["HX-Refresh"] == "true"
    text = words(group.get(who, home))
    assert ("Waiting for its turn" in text, "Working it out" in text, "Finding" in text) == (
        True,
        False,
        False,
    )
