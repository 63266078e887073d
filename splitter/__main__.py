"""`python -m splitter` is the `evenhand` command."""

from splitter.cli import main

raise SystemExit(main())
