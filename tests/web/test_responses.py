"""What every response has in common, and the pages for machines."""

from datetime import timedelta

import pytest
from django.utils import timezone

from splitter import tasks
from splitter.hosting import heartbeats
from splitter.models import Split
from tests.support.seeding import make_split

pytestmark = pytest.mark.django_db


def test_private_pages_stay_out_of_caches_referrers_frames_and_search_engines(client):
    split, organiser, members = make_split()
    invitation = split.members.first().invitation
    robots = client.get("/robots.txt").text
    for path in (
        f"/o/{organiser}/",
        f"/m/{members[0]}/",
        f"/m/{members[0]}/no-such-page/",
        f"/i/{invitation}/",
        f"/g/{split.group_invitation}/",
    ):
        headers = client.get(path).headers
        assert (headers["Cache-Control"], headers["Referrer-Policy"]) == ("no-store", "strict-origin")
        assert "noindex" in headers["X-Robots-Tag"]
        assert f"Disallow: {path[:3]}" in robots
        policy = headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy


def test_the_home_page_may_be_indexed_but_not_cached(client):
    headers = client.get("/").headers
    assert ("X-Robots-Tag" in headers, headers["Cache-Control"]) == (False, "no-store")


def test_a_limit_answers_429_and_spares_ratings_and_other_networks(client, settings):
    settings.LIMITS = settings.LIMITS | {"example": (1, 10**10)}
    split, _, members = make_split()
    assert client.post("/examples/", {"example": "flat"}).status_code == 302
    refusal = client.post("/examples/", {"example": "flat"})
    assert (refusal.status_code, int(refusal["Retry-After"]) > 0) == (429, True)
    assert "1 example from one network" in refusal.text
    assert Split.objects.filter(is_example=True).count() == 1
    item = split.items.first().pk
    assert client.post(f"/m/{members[0]}/save/", {f"v{item}": 3, f"s{item}": "1:"}).json()["saved"]
    assert client.post("/examples/", {"example": "flat"}, REMOTE_ADDR="127.0.0.2").status_code == 302


@pytest.mark.parametrize(
    ("form", "limit"), [({"a": ["x"] * 5001}, "5,000 fields"), ({"a": "x" * 3 * 2**20}, "2 MB")]
)
def test_too_large_a_form_is_refused_with_the_limit(client, settings, form, limit):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 2 * 2**20
    refusal = client.post("/new/", form)
    assert (refusal.status_code, limit in refusal.text) == (413, True)


def test_health_names_the_part_that_has_gone_quiet(client):
    tasks.pulse("quick")
    heartbeats.beat("tick")
    heartbeats.beat("large", timezone.now() - timedelta(minutes=5))
    reply = client.get("/healthz")
    assert reply.status_code == 503
    assert reply.json() == {
        "database": "ok",
        "broker": "ok",
        "worker": "ok",
        "large_worker": "down",
        "tick": "ok",
        "disk": "ok",
        "cause": "No large worker has been heard from for 45 seconds: all are stuck, busy or gone.",
    }
    assert client.get("/healthz?check=database").status_code == 200
    assert client.get("/healthz?check=weather").status_code == 400
    tasks.pulse("large")
    reply = client.get("/healthz")
    assert (reply.status_code, set(reply.json().values())) == (200, {"ok"})
    heartbeats.end_turn("large")
    heartbeats.end_turn("tick")
    assert client.get("/healthz").json()["cause"] == (
        "The tick has not run for 45 seconds: no launcher with workers is running."
    )
