from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from django.db import connection, transaction
from django.utils import timezone

from splitter.core import items, lifecycle, links, locks, tap, withdrawal
from splitter.models import Rating
from tests.support.programs import wait_for
from tests.support.seeding import make_split

VALUE = Decimal("99999999999.1234")
CHANGES = {
    "closed": lambda split, member, item: lifecycle.close(split),
    "withdrawn": lambda split, member, item: withdrawal.withdraw(member),
    "invited anew": lambda split, member, item: links.reinvite(member, member.invitation),
    "item removed": lambda split, member, item: items.remove_items(split, [item.pk]),
    "item redefined": lambda split, member, item: split.items.update(version=2),
    "imported": lambda split, member, item: split.members.update(source="imported"),
    "reopened": lambda split, member, item: lifecycle.reopen(split, "reopened.by_consent"),
}


@pytest.mark.parametrize("rated", [False, True])
def test_a_tap_is_stored_exactly_in_one_query(db, django_assert_num_queries, rated):
    split, before = make_split(rated=rated)[0], timezone.now()
    member, item = split.members.last(), split.items.last()
    with django_assert_num_queries(1):
        assert tap.save(member, item.pk, 1, VALUE)
    rating = Rating.objects.get(at__gt=before)
    assert (rating.member, rating.item, rating.value, rating.item_version) == (member, item, VALUE, 1)


def test_an_item_of_another_split_is_not_rated(db):
    ours, theirs = make_split()[0], make_split()[0]
    assert not tap.save(ours.members.first(), theirs.items.first().pk, 1, VALUE)


@pytest.mark.parametrize("change", CHANGES)
def test_a_tap_that_waited_for_a_change_sees_it(transactional_db, change):
    split = make_split()[0]
    member, item = split.members.first(), split.items.first()

    def save():
        try:
            return tap.save(member, item.pk, 1, VALUE)
        finally:
            connection.close()

    def is_waiting():
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))")
            return cursor.fetchone()

    with ThreadPoolExecutor(1) as thread, transaction.atomic():
        CHANGES[change](locks.lock(split.pk), split.members.first(), item)
        saved = thread.submit(save)
        if connection.vendor == "postgresql":
            wait_for(is_waiting, "the tap to wait for the lock")
    assert not saved.result()
    assert not Rating.objects.filter(value=VALUE).exists()
