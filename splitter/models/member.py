"""Members, and the links that let them in."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from django.db import models
from django.utils import timezone

from .reader import Reader
from .split import Split, new_secret


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


class Source(models.TextChoices):
    """Who gave a member's values."""

    OWN = "own"
    IMPORTED = "imported"
    APPRAISALS = "appraisals"
    MIXED = "mixed"  # their own as far as they got, and the appraisals for the rest
    SILENT = "silent"  # their own as far as they got, and their share in money for the rest


PRIVATE = (Source.OWN, Source.MIXED, Source.SILENT)
STOOD_IN = (Source.APPRAISALS, Source.MIXED)


class MemberQuerySet(models.QuerySet["Member"]):
    def present(self) -> MemberQuerySet:
        return self.filter(withdrawn=False)

    def with_own_word(self) -> MemberQuerySet:
        """Those whose values nobody else may set: they saved or confirmed some, or withdrew."""
        has_rated = Member.objects.filter(pk=models.OuterRef("pk"), ratings__isnull=False)
        spoke = models.Exists(has_rated) | models.Q(finished_at__isnull=False)
        return self.filter(models.Q(spoke, source=Source.OWN) | models.Q(withdrawn=True))

    def answered(self) -> MemberQuerySet:
        """Those who finished once, whether or not they have confirmed a later change."""
        return self.present().filter(finished_at__isnull=False)

    def finished(self) -> MemberQuerySet:
        return self.answered().filter(asked_again=False)

    def unfinished(self) -> MemberQuerySet:
        return self.present().filter(models.Q(finished_at__isnull=True) | models.Q(asked_again=True))


class Member(Reader):
    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="members")
    name = models.CharField(max_length=200)
    is_organiser = models.BooleanField(default=False)
    # A positive fraction such as "1/4"; only proportions count. Blank for everyone means equal shares.
    share = models.CharField(max_length=64, blank=True)

    external_id = models.CharField(max_length=100, blank=True)
    email = models.EmailField(blank=True)  # given by the organiser: gets invitations, never a personal link
    own_email = models.EmailField(blank=True)
    limit = models.PositiveSmallIntegerField(null=True, blank=True)
    own_limit = models.PositiveSmallIntegerField(null=True, blank=True)
    credit_limit = models.DecimalField(max_digits=5, decimal_places=2, null=True, blank=True)
    own_credits = models.DecimalField(max_digits=5, decimal_places=2, null=True, blank=True)
    # The numbers of the sections that the organiser has put them in, and taken them out of.
    required = models.JSONField(default=list, blank=True)
    barred = models.JSONField(default=list, blank=True)
    is_late = models.BooleanField(
        default=False
    )  # added after publishing, so may rate until a revision counts them
    # Their ratings are from before a new invitation: they count while it is closed, and go when it opens.
    sealed = models.BooleanField(default=False)
    tier = models.IntegerField(null=True, blank=True)
    groups = models.JSONField(default=list, blank=True)

    invitation = models.CharField(max_length=22, default=new_secret, unique=True)
    account = models.CharField(max_length=64, blank=True)  # a hash of who first signed in as them
    mailed_at = models.DateTimeField(null=True, blank=True)
    claimed_at = models.DateTimeField(null=True, blank=True)
    may_return = models.BooleanField(default=False)  # the invitation works once more, where they were before

    source = models.CharField(max_length=10, choices=Source, default=Source.OWN)
    was_imported = models.BooleanField(
        default=False
    )  # stays set once they change or confirm the imported values
    entered_by = models.CharField(max_length=200, blank=True)
    exact = models.BooleanField(default=False)  # types numbers instead of tapping buttons
    unit = models.PositiveBigIntegerField(default=1)  # what their “Nice to have” is worth
    compared = models.JSONField(default=list, blank=True)  # their second pass, as private as their ratings
    finished_at = models.DateTimeField(null=True, blank=True)
    asked_again = models.BooleanField(default=False)  # had finished, then something changed
    asked_at = models.DateTimeField(null=True, blank=True)  # when a late change last gave them more to do
    rerated = models.BooleanField(default=False)  # changed a rating since the last reopening
    withdrawn = models.BooleanField(default=False)
    is_erased = models.BooleanField(default=False)  # by the host, so that nobody takes the entry over
    is_held = models.BooleanField(default=False)  # an import is halfway through their values

    # Both private: the limit that they set, and the most that they were shown when they last finished.
    pay_limit = models.DecimalField(max_digits=15, decimal_places=2, null=True, blank=True)
    agreed_to_pay = models.CharField(max_length=40, default="0")  # as text, since a sum can outgrow a column
    known_debt = models.CharField(max_length=40, default="0")  # the part of that which no limit could remove

    agrees_to_reopen = models.BooleanField(default=False)
    agrees_to_open_values = models.BooleanField(default=False)

    objects = MemberQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_finished(self) -> bool:
        return self.finished_at is not None and not self.asked_again and not self.withdrawn

    def allowed_load(self, split: Split) -> int | Decimal:
        """The organiser's limit for this member, or her default one, in whatever the split counts."""
        if split.default_credits is not None:
            return split.default_credits if self.credit_limit is None else self.credit_limit
        return split.default_limit if self.limit is None else self.limit

    def load(self, split: Split) -> int | Decimal:
        """How much a run may give them: what is allowed, or their own lower limit."""
        allowed, own = self.allowed_load(split), self.own_credits if split.counts_credits else self.own_limit
        return allowed if own is None else min(allowed, own)


def shares_of(members: Iterable[Member]) -> list[Fraction]:
    """Each member's part of the whole; equal unless every one of them has a share."""
    written = [member.share for member in members]
    weights = [Fraction(share if all(written) else 1) for share in written]
    total = sum(weights)
    return [weight / total for weight in weights]


class Link(models.Model):
    """A personal link, or the organiser's. Only its hash is stored."""

    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="links")
    member = models.ForeignKey(Member, null=True, blank=True, on_delete=models.CASCADE, related_name="links")
    is_organisers = models.BooleanField(default=False)
    name = models.CharField(max_length=200, blank=True)  # of someone with whom the organiser shares her work
    is_read_only = models.BooleanField(default=False)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    ended = models.CharField(max_length=200, blank=True)  # the code of why, for whoever still opens it
    was_handed_on = models.BooleanField(default=False)  # spares every other link a look for a Handover

    class Meta:
        constraints = [
            # A removed member's link loses its member, and must never pass for the organiser's.
            models.CheckConstraint(
                condition=models.Q(is_organisers=True, member__isnull=True)
                | models.Q(is_organisers=False, member__isnull=False)
                | ~models.Q(ended=""),
                name="live_link_has_one_holder",
            )
        ]

    def __str__(self) -> str:
        return f"link {self.pk}"

    @property
    def person(self) -> int | None:
        """The member's id. The organiser is None, also where she takes part."""
        return None if self.member is None or self.member.is_organiser else self.member_id


class Visit(models.Model):
    """A browser in which a member's link was opened."""

    member = models.ForeignKey(Member, on_delete=models.CASCADE, related_name="visits")
    browser = models.CharField(max_length=64)
    at = models.DateTimeField(default=timezone.now)
    is_browser = models.BooleanField(default=True)  # rather than a chat program that fetched a preview
    # Kept for each browser, so that an intruder cannot dismiss the warning for the member.
    others_accepted = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "browser"], name="one_visit_a_browser")]

    def __str__(self) -> str:
        return f"visit {self.pk}"


class Handover(models.Model):
    """Someone passed a device on. In that browser their links stay shut until they give their word."""

    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="handovers")
    member = models.ForeignKey(
        Member, null=True, blank=True, on_delete=models.CASCADE, related_name="handovers"
    )
    browser = models.CharField(max_length=64, db_index=True)
    word = models.CharField(max_length=128)  # hashed as a password

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"handover {self.pk}"


class SignIn(models.Model):
    """A browser that has been sent to the sign-in provider. Its reply is taken once."""

    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="+")
    state = models.CharField(max_length=64, unique=True)
    browser = models.CharField(max_length=64)
    nonce = models.CharField(max_length=128)
    verifier = models.CharField(max_length=128)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"sign-in {self.pk}"
