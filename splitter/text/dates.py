"""Times as text."""

from __future__ import annotations

from datetime import datetime
from zoneinfo import ZoneInfo

from django.utils import dateformat


def moment(when: datetime, zone: str) -> str:
    local = when.astimezone(ZoneInfo(zone))
    return f"{dateformat.format(local, 'j F Y, H:i')} ({zone.replace('_', ' ')})"
