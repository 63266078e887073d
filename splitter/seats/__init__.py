"""The family of splits that hand out seats."""
