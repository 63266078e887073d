from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from django.db import connection
from django.utils import timezone

from splitter.hosting.throttle import Throttled, forget_old_tallies, network_of, spend
from splitter.models import Tally


@pytest.fixture(autouse=True)
def clock(settings, monkeypatch):
    settings.LIMITS = settings.LIMITS | {"create": (5, 3600)}
    now = [datetime(2030, 1, 1, 12, 45, tzinfo=UTC)]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return now


def allowed(who, amount=1):
    try:
        spend(who, "create", amount)
    except Throttled:
        return False
    return True


def test_the_refusal_states_the_limit_and_the_wait(db):
    spend("ana", "create", 5)
    with pytest.raises(Throttled, match=r"5 new splits from one network an hour.*15 minutes") as refusal:
        spend("ana", "create")
    assert refusal.value.wait == 900


def test_a_refused_amount_is_not_counted_and_others_are_not_touched(db):
    assert [allowed("ana", 4), allowed("ana", 2), allowed("ana"), allowed("ben", 5)] == [
        True,
        False,
        True,
        True,
    ]


def test_the_count_starts_afresh_and_old_ones_are_forgotten(db, clock):
    spend("ana", "create", 5)
    clock[0] += timedelta(minutes=16)
    assert allowed("ana")
    forget_old_tallies()
    assert [tally.used for tally in Tally.objects.all()] == [1]


def test_requests_that_race_cannot_pass_the_limit(transactional_db):
    def attempt(_):
        try:
            return allowed("ana")
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(attempt, range(24))) == 5


@pytest.mark.parametrize(
    ("proxies", "forwarded", "network"),
    [
        (0, "198.51.100.7", "127.0.0.1"),
        (1, "203.0.113.9, 198.51.100.7", "198.51.100.7"),
        (2, "203.0.113.9, 198.51.100.7", "203.0.113.9"),
        (1, "", "127.0.0.1"),
        (1, "198.51.100.7:5000", "198.51.100.7"),
        (1, "[2001:db8::1:2:3:4]:5000", "2001:db8::/64"),
        (1, "::ffff:198.51.100.7", "198.51.100.7"),
        (1, "nonsense", "unknown"),
    ],
)
def test_only_the_hosts_own_proxies_are_believed(rf, settings, proxies, forwarded, network):
    settings.PROXIES = proxies
    assert network_of(rf.get("/", headers={"X-Forwarded-For": forwarded})) == network
