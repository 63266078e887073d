"""`evenhand relink`: a new link for an organiser who has lost hers."""

from __future__ import annotations

import argparse

from django.db import transaction
from django.urls import reverse

from . import installation
from .errors import CommandError

MOST_LISTED = 20


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("split", metavar="SPLIT", help="words from the split's title, or its number")
    parser.add_argument("--end-old", action="store_true", help="also end the organiser's earlier links")
    installation.add_data_option(parser)


def run(args: argparse.Namespace) -> int:
    installation.open_existing(args.data)
    from splitter.core import history, keys
    from splitter.models import Split

    splits = Split.objects.filter(is_example=False).order_by("-pk")
    by_number = args.split.isdecimal() and len(args.split) < 19 and splits.filter(pk=args.split)
    found = list((by_number or splits.filter(title__icontains=args.split))[:MOST_LISTED])
    if not found:
        raise CommandError(f"No split has {args.split!r} as its number or in its title.")
    if len(found) > 1:
        lines = "".join(f"\n  {split.pk}  {split.created_at:%Y-%m-%d}  {split.title!r}" for split in found)
        raise CommandError(f"Several splits match {args.split!r}. Give the number of one:{lines}")
    split = found[0]
    with transaction.atomic():
        if args.end_old:
            split.links.filter(member=None, ended="").update(ended="ended.relinked")
            split.handovers.filter(member=None).delete()
        key = keys.issue(split)
        history.record(split, "link.relinked")
    print(f"The organiser's link for {split.title!r}. Its history shows that you made it.")
    print(installation.address() + reverse("organiser", args=[key]))
    return 0
