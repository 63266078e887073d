"""What the download links need to know."""

from __future__ import annotations

from django import template

from splitter.actions import openness
from splitter.models import Member, Split

register = template.Library()


@register.simple_tag
def values_openness(split: Split, member: Member | None) -> openness.Openness | None:
    return openness.of(split, split.published, member) if split.published else None
