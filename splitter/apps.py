from __future__ import annotations

from django.apps import AppConfig


class SplitterConfig(AppConfig):
    name = "splitter"
    verbose_name = "Evenhand"
