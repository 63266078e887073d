"""A split, and the history that all its members see."""

from __future__ import annotations

import secrets

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from splitter.kinds import KINDS, Kind

from .reader import Reader


def new_secret() -> str:
    """128 random bits as 22 url-safe characters."""
    return secrets.token_urlsafe(16)


def new_seed() -> int:
    return secrets.randbits(53)  # survives any JSON reader


class LivingSplits(models.Manager["Split"]):
    def get_queryset(self) -> models.QuerySet[Split]:
        return super().get_queryset().filter(deleted_at=None)


class Split(Reader):
    class State(models.TextChoices):
        PREPARING = "preparing"
        COLLECTING = "collecting"
        CLOSED = "closed"

    class SilentRule(models.TextChoices):
        WAIT = "wait", _("Wait for them")
        LEAVE_OUT = "leave_out", _("Leave them out")
        APPRAISALS = "appraisals", _("Use the appraisals as their values")

    class LateRound(models.TextChoices):
        OPEN = "open"
        ENDED = "ended"  # and waits for its revision

    class Money(models.TextChoices):
        NONE = "none"
        BIG = "big"  # bids, for what is too big to share fairly
        EVEN = "even"  # prices too, so that everyone ends with their share in money's worth

    title = models.CharField(max_length=120)
    preset = models.CharField(max_length=10, default="flat")  # the name of its kind
    state = models.CharField(max_length=10, choices=State, default=State.PREPARING)
    # Rises with each change that the organiser makes to people, items or terms.
    version = models.PositiveIntegerField(default=1)
    changed_at = models.DateTimeField(default=timezone.now)
    last_form = models.JSONField(default=dict, blank=True)  # what made that change, to notice a second tap
    has_news = models.BooleanField(default=False)  # its last event is one that every home page repeats
    published = models.ForeignKey("Run", null=True, blank=True, on_delete=models.SET_NULL, related_name="+")
    # The run that held things for bids, until a reopening, and the end of their round while it lasts.
    held = models.ForeignKey("Run", null=True, blank=True, on_delete=models.SET_NULL, related_name="+")
    bids_due = models.DateTimeField(null=True, blank=True, db_index=True)
    last_number = models.PositiveIntegerField(default=0)  # of the items removed, so that none is used twice

    seed = models.BigIntegerField(default=new_seed)
    salt = models.CharField(max_length=22, default=new_secret)
    group_invitation = models.CharField(max_length=22, default=new_secret, unique=True)

    has_groups = models.BooleanField(
        null=True, blank=True
    )  # whether things belong together; null if not asked
    auto_close = models.BooleanField(default=False)
    open_values = models.BooleanField(default=False)
    money = models.CharField(max_length=4, choices=Money, blank=True)  # blank is no money, by default
    ledger = models.BooleanField(default=False)  # release 1.0.0's, which lies outside the guarantee
    currency = models.CharField(max_length=3, default="USD")
    silent_rule = models.CharField(max_length=10, choices=SilentRule, default=SilentRule.WAIT)
    deadline = models.DateTimeField(null=True, blank=True, db_index=True)
    overdue_since = models.DateTimeField(null=True, blank=True)  # when it was first found unable to close
    time_zone = models.CharField(max_length=64, default="UTC")
    reminded_at = models.DateTimeField(null=True, blank=True)
    default_limit = models.PositiveSmallIntegerField(default=4)
    # Once this is set, loads count credits instead of sections.
    default_credits = models.DecimalField(max_digits=5, decimal_places=2, null=True, blank=True)
    ranks = models.PositiveSmallIntegerField(default=3)  # how many choices everyone puts in order
    vetoes = models.PositiveSmallIntegerField(default=0)  # and how many each may rule out
    late_round = models.CharField(max_length=5, choices=LateRound, blank=True)

    organiser_email = models.EmailField(blank=True)
    needs_sign_in = models.BooleanField(default=False)
    link_saved = models.BooleanField(default=False)
    reopening_asked = models.BooleanField(default=False)
    was_reopened = models.BooleanField(default=False)

    is_example = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    # The last recorded act. A rating leaves its own time on its row, to keep saves off this one.
    active_at = models.DateTimeField(default=timezone.now)
    retention_warned_at = models.DateTimeField(null=True, blank=True)

    # The token of an import that is being stored or taken back, and when it last took a step.
    importing = models.CharField(max_length=32, blank=True)
    importing_at = models.DateTimeField(null=True, blank=True, db_index=True)
    # A large split is out of reach from this moment, and a worker erases its rows.
    deleted_at = models.DateTimeField(null=True, blank=True, db_index=True)

    objects = LivingSplits()
    with_deleted = models.Manager["Split"]()

    def __str__(self) -> str:
        return self.title

    @property
    def kind(self) -> Kind:
        return KINDS[self.preset]

    @property
    def uses_money(self) -> bool:
        return self.money in (self.Money.BIG, self.Money.EVEN)

    @property
    def has_prices(self) -> bool:
        return self.money == self.Money.EVEN

    @property
    def counts_credits(self) -> bool:
        return self.default_credits is not None

    @property
    def features(self) -> frozenset[str]:
        """A change of mind takes no page away, or what was entered there would be hidden."""
        gained = self.kind.more_features if self.money or self.has_groups else frozenset()
        return self.kind.features | gained | ({"bids"} if self.uses_money else frozenset())

    @property
    def has(self) -> dict[str, bool]:
        """The features, as a template asks for them."""
        return dict.fromkeys(self.features, True)

    @property
    def items_route(self) -> str:
        return "inventory" if "inventory" in self.features else self.kind.items_route

    @property
    def shown_id(self) -> int | None:
        """The run of which members have learnt something, so that none may set it aside alone."""
        return self.published_id or self.held_id

    @property
    def is_preparing(self) -> bool:
        return self.state == self.State.PREPARING

    @property
    def is_collecting(self) -> bool:
        return self.state == self.State.COLLECTING

    @property
    def is_closed(self) -> bool:
        return self.state == self.State.CLOSED

    @property
    def is_bidding(self) -> bool:
        return self.bids_due is not None

    @property
    def is_overdue(self) -> bool:
        return self.deadline is not None and self.deadline <= timezone.now()


class Event(models.Model):
    """An act that could tilt the outcome. `who` stands apart so that a course round can hide it."""

    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="events")
    at = models.DateTimeField(default=timezone.now)
    who = models.CharField(max_length=200, blank=True)
    by = models.CharField(max_length=200, blank=True)  # the name on the organiser's link, if it has one
    code = models.CharField(max_length=40, blank=True)
    params = models.JSONField(default=dict, blank=True)
    text = models.TextField(blank=True)  # in place of a code, in rows from release 1.0.0

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.code or self.text
