"""Access, and the pages that every kind of split has."""
