"""A course round as its pages read it. Nothing here changes a row."""
