"""What other pages need to know of the settlement."""

from __future__ import annotations

from typing import Any

from django import template

from splitter.core.outcome import Outcome
from splitter.models import Split
from splitter.text import money

from .settlement import Settlement

register = template.Library()


@register.filter
def exact(amount: Any, split: Split) -> str:
    """Money with its pence, and without its sign."""
    return money.format_money(abs(amount), split.currency)


@register.simple_tag
def settlement(split: Split, outcome: Outcome) -> Settlement:
    return Settlement(split, outcome)
