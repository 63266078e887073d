"""How an action says no."""


class Refused(Exception):
    """Nothing was changed. The message is written for the person who asked."""
