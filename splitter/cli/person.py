"""`evenhand person`: find someone, and export or erase their data at their request."""

from __future__ import annotations

import argparse
import json

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q

from . import installation
from .errors import CommandError
from .printing import show, show_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=["find", "export", "erase"])
    parser.add_argument(
        "who", metavar="WHO", help="to find: a name, address or ID; else a number that find gave"
    )
    parser.add_argument("--yes", action="store_true", help="really erase; without it, only say whom")
    installation.add_data_option(parser)


def run(args: argparse.Namespace) -> int:
    installation.open_existing(args.data)
    from splitter.core import history, personal
    from splitter.core.errors import Refused
    from splitter.models import Member

    people, who = Member.objects.filter(split__is_example=False, split__deleted_at=None), args.who.strip()
    if args.action == "find":
        named = Q(name__icontains=who) | Q(email__iexact=who) | Q(own_email__iexact=who) | Q(external_id=who)
        if not (found := list(people.filter(named).select_related("split")) if who else []):
            raise CommandError(f"Nobody has {who!r} as their name, address or ID.")
        for one in found:
            known_as = filter(None, (one.name, one.external_id, one.email))
            show("  ".join([str(one.pk), *known_as, f"in {one.split.title!r}"]))
        return 0
    member = people.filter(pk=who).first() if who.isdecimal() and len(who) < 19 else None
    if member is None:
        raise CommandError(f"Nobody has the number {who!r}. Look for it with: evenhand person find NAME")
    if args.action == "export":
        data = personal.export(member, for_host=True)
        history.record(member.split, "person.exported", member.name)  # before any of it can be read
        show_json(json.dumps(data, indent=1, ensure_ascii=False, cls=DjangoJSONEncoder))
        return 0
    whom = f"{member.name} in {member.split.title!r}"
    if not args.yes:
        raise CommandError(f"This would erase {whom} for good. Add --yes to do it.")
    try:
        personal.erase(member)
    except Refused as refusal:
        raise CommandError(str(refusal)) from None
    show(f"Erased {whom}. Earlier backups are unchanged, and so is what others typed about them.")
    return 0
