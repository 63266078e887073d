from datetime import UTC, datetime, timedelta
from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.utils import timezone

from splitter.core import ratings, retention, solving, tick
from splitter.models import Entry, Letter, Rating, Run, Split
from tests.support.seeding import make_run, make_split

pytestmark = pytest.mark.django_db


def real_now():
    return datetime.now(UTC)


@pytest.fixture
def on_day(settings, monkeypatch):
    """Move the clock to that many days from now, and tick."""
    settings.RETENTION_DAYS, settings.MAIL_ENABLED = 90, True

    def go(day):
        clock = SimpleNamespace(now=lambda tz: real_now() + timedelta(days=day, minutes=1))
        monkeypatch.setattr(timezone, "datetime", clock)
        tick.tick()
        return list(Split.objects.order_by("pk"))

    return go


def test_an_idle_split_is_warned_of_once_and_then_deleted_with_its_files(
    on_day, settings, django_capture_on_commit_callbacks
):
    run = make_run(organiser_email="olga@example.org")
    solving.solve_run(run.pk)
    folder = settings.MEDIA_ROOT / str(run.split_id)
    folder.mkdir()
    (folder / "photo.jpg").touch()
    assert retention.deletion_date(on_day(75)[0]) is None
    on_day(76)
    (letter,) = Letter.objects.all()
    assert (letter.to, "will be deleted" in letter.subject) == ("olga@example.org", True)
    assert (retention.deletion_date(on_day(89)[0]) - real_now()).days == 90
    assert Letter.objects.count() == 1
    with django_capture_on_commit_callbacks(execute=True):
        assert on_day(90) == []
    assert [model.objects.count() for model in (Run, Entry, Rating, Letter)] == [0, 0, 0, 0]
    assert not folder.exists()


def test_a_split_far_past_the_period_still_gets_its_full_notice(on_day):
    split = make_split()[0]
    assert [on_day(400), on_day(413), on_day(414)] == [[split], [split], []]


def test_keeping_a_split_starts_the_period_afresh(on_day):
    split = make_split()[0]
    on_day(80)
    retention.keep(split)
    assert retention.deletion_date(on_day(150)[0]) is None


def test_a_rating_calls_off_the_deletion(on_day):
    split = make_split()[0]
    on_day(80)
    ratings.rate(split.members.first(), [ratings.Answer(split.items.first().pk, 1, Decimal(3))])
    assert on_day(100)[0].retention_warned_at is None


def test_a_split_with_a_deadline_ahead_is_not_idle(on_day):
    make_split(finished=False, deadline=real_now() + timedelta(days=200))
    assert on_day(150)[0].retention_warned_at is None


def test_without_a_period_only_examples_expire(on_day, settings):
    settings.RETENTION_DAYS = 0
    split, example = make_split()[0], make_split(is_example=True)[0]
    assert [on_day(0.9), on_day(1), on_day(9000), on_day(9100)] == [[split, example], *[[split]] * 3]


def test_a_failing_chore_does_not_stop_the_others(on_day, monkeypatch, caplog):
    monkeypatch.setattr(solving, "sweep", lambda: 1 / 0)
    make_split(is_example=True)
    assert on_day(2) == []
    assert "ZeroDivisionError" in caplog.text
