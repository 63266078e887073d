#!/usr/bin/env python
"""Django's command line, on the checkout's own data folder unless EVENHAND_DATA names another."""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    from django.core.management import execute_from_command_line

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "splitter.settings")
    os.environ.setdefault("EVENHAND_DATA", str(Path(__file__).resolve().parent / "data"))
    execute_from_command_line(sys.argv)
