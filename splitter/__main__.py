"""`python -m splitter` is the `evenhand` command."""

from .cli import main

raise SystemExit(main())
