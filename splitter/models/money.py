"""Money that is shared beside the things, and what members bid."""

from __future__ import annotations

from django.db import models

from .item import Item
from .member import Member
from .split import Split

MOST_SUMS = 200


class Sum(models.Model):
    """Money or a debt. It is everyone's, unless one member already has it or takes it on."""

    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="sums")
    name = models.CharField(max_length=200)
    amount = models.DecimalField(max_digits=15, decimal_places=2)  # negative for a debt
    member = models.ForeignKey(Member, null=True, blank=True, on_delete=models.CASCADE, related_name="sums")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def kind(self) -> str:
        return (("cash", "debt"), ("advance", "taken_on"))[self.member_id is not None][self.amount < 0]


class Bid(models.Model):
    """What all the copies of a valuable are worth to a member. 0 is an answer too: no bid."""

    member = models.ForeignKey(Member, on_delete=models.CASCADE, related_name="bids")
    item = models.ForeignKey(Item, on_delete=models.CASCADE, related_name="bids")
    amount = models.DecimalField(max_digits=15, decimal_places=2)
    item_version = models.PositiveIntegerField(default=1)  # a bid on an older version does not count

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["member", "item"], name="one_bid_an_item"),
            models.CheckConstraint(condition=models.Q(amount__gte=0), name="bid_not_negative"),
        ]

    def __str__(self) -> str:
        return f"bid {self.pk}"
