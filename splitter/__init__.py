"""The Evenhand site: one Django app with its own project settings."""
