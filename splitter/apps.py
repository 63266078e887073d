from __future__ import annotations

from django.apps import AppConfig
from django.utils import translation

from splitter.text import language


class SplitterConfig(AppConfig):
    name = "splitter"
    verbose_name = "Evenhand"

    def ready(self) -> None:
        language.use(translation)
