"""Items, and what each member says they are worth."""

from __future__ import annotations

from collections.abc import Collection
from decimal import Decimal

from django.db import models
from django.utils import timezone

from .member import Member
from .split import Split

MOST_ITEMS = 5_000
MOST_COPIES = 10_000
PARTS = 100  # something divisible is solved as this many parts of 1%

# Fifteen digits is what SQLite gives back exactly.
VALUE_PLACES = 4
SMALLEST_VALUE = Decimal(10) ** -VALUE_PLACES
LARGEST_VALUE = Decimal("99999999999.9999")


class ItemQuerySet(models.QuerySet["Item"]):
    def divided(self) -> ItemQuerySet:
        """What is divided: no bequest, nothing for sale, and a set in place of its parts."""
        return self.filter(part_of=None, bequest_to=None, left_to="", for_sale=False)

    def rated(self) -> ItemQuerySet:
        """Not what is bid for, nor a lab, which comes with its lecture."""
        return self.divided().filter(lectures=[]).exclude(mark=Item.Mark.VALUABLE)

    def valuables(self) -> ItemQuerySet:
        return self.divided().filter(mark=Item.Mark.VALUABLE)


class Item(models.Model):
    class Mark(models.TextChoices):
        KEEPSAKE = "keepsake"  # has no price, and is never bid for
        VALUABLE = "valuable"  # is bid for instead of rated

    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="items")
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    location = models.CharField(max_length=200, blank=True)
    quantity = models.PositiveIntegerField(default=1)
    # Rises when the item is renamed or redefined; a rating of an older version awaits confirmation.
    version = models.PositiveIntegerField(default=1)
    # The version at which it last became dearer. An older rating is no consent to that price.
    dearer_at = models.PositiveIntegerField(default=0)

    appraisal = models.DecimalField(max_digits=15, decimal_places=2, null=True, blank=True)  # of one copy
    divisible = models.BooleanField(default=False)
    is_set = models.BooleanField(default=False)
    part_of = models.ForeignKey(
        "self", null=True, blank=True, on_delete=models.SET_NULL, related_name="parts"
    )
    bequest_to = models.ForeignKey(
        Member, null=True, blank=True, on_delete=models.SET_NULL, related_name="bequests"
    )
    bequest_in_ledger = models.BooleanField(default=False)
    left_to = models.CharField(max_length=200, blank=True)  # a bequest to someone who has no share
    for_sale = models.BooleanField(default=False)
    one_each = models.CharField(max_length=200, blank=True)  # the name of a group of which each needs one
    mark = models.CharField(max_length=10, choices=Mark, blank=True)
    # Of one copy. It goes with the thing, and is never more than the appraisal.
    loan = models.DecimalField(max_digits=15, decimal_places=2, null=True, blank=True)
    fetched = models.DecimalField(max_digits=15, decimal_places=2, null=True, blank=True)  # by all copies

    course = models.CharField(max_length=200, blank=True)
    meetings = models.JSONField(default=list, blank=True)
    closed_to = models.JSONField(default=list, blank=True)  # names of groups of students
    external_id = models.CharField(max_length=100, blank=True)  # the campus's own
    credits = models.DecimalField(max_digits=5, decimal_places=2, null=True, blank=True)
    least = models.PositiveIntegerField(default=0)  # it runs with this many students, or not at all
    reserved = models.JSONField(default=dict, blank=True)  # how many of its seats are kept for each group
    pool = models.CharField(max_length=200, blank=True)  # cross-listed sections have the same
    pool_seats = models.PositiveIntegerField(null=True, blank=True)
    # A lab names its lectures by number. Each lecture comes with one of its labs of each `component`.
    lectures = models.JSONField(default=list, blank=True)
    component = models.CharField(max_length=40, blank=True)

    objects = ItemQuerySet.as_manager()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["split", "number"], name="one_item_a_number")]

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def sum_of(parts: Collection[Item]) -> Decimal | None:
        """What a set of these comes to, if each is appraised."""
        worths = [part.appraisal * part.quantity for part in parts if part.appraisal is not None]
        return sum(worths, Decimal(0)) if parts and len(worths) == len(parts) else None

    @property
    def contents(self) -> list[str]:
        """A set's parts, each with its number where there are several."""
        return [f"{part} × {part.quantity}" if part.quantity > 1 else part.name for part in self.parts.all()]

    @property
    def has_own_appraisal(self) -> bool:
        """Rather than none, or just the sum of its parts."""
        return self.appraisal not in (None, self.sum_of(self.parts.all()))

    @property
    def is_set_aside(self) -> bool:
        """The opposite of `divided`."""
        return bool(self.part_of_id or self.bequest_to_id or self.left_to or self.for_sale)

    @property
    def equity(self) -> Decimal | None:
        """What one copy is worth to whoever takes it with its loan."""
        return None if self.appraisal is None else self.appraisal - (self.loan or 0)

    def price_in(self, split: Split) -> Decimal:
        """What one copy counts against a share, or with bids the least that it goes for."""
        is_priced = split.has_prices and self.mark != self.Mark.KEEPSAKE
        return (is_priced and self.equity) or Decimal(0)

    @property
    def units(self) -> int:
        """How many copies the solver hands out."""
        return self.quantity * (PARTS if self.divisible else 1)


class Rating(models.Model):
    """What one copy is worth to one member. No row means not rated, which is not the same as 0."""

    member = models.ForeignKey(Member, on_delete=models.CASCADE, related_name="ratings")
    item = models.ForeignKey(Item, on_delete=models.CASCADE, related_name="ratings")
    value = models.DecimalField(max_digits=15, decimal_places=VALUE_PLACES)
    item_version = models.PositiveIntegerField(default=1)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["member", "item"], name="one_rating_an_item"),
            models.CheckConstraint(condition=models.Q(value__gte=0), name="rating_not_negative"),
        ]

    def __str__(self) -> str:
        return f"rating {self.pk}"
