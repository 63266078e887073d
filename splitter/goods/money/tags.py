"""What other pages need to know of the settlement."""

from __future__ import annotations

from typing import Any

from django import template

from splitter.models import Item, Member, Split
from splitter.text import money

from .ledger import Payment
from .settlement import Settlement

register = template.Library()


@register.filter
def exact(amount: Any, split: Split) -> str:
    """Money with its pence, and without its sign."""
    return money.format_money(abs(amount), split.currency)


@register.filter
def signed(amount: Any, split: Split) -> str:
    return money.format_money(amount, split.currency)


@register.filter
def in_a_sentence(payment: Payment, split: Split) -> str:
    return payment.in_words(split.currency)


@register.filter
def fate(settlement: Settlement, item: Item) -> str:
    return settlement.fate(item)


@register.filter
def place_in_second(settlement: Settlement, member: Member) -> Member | None:
    return settlement.place_in_second(member)
