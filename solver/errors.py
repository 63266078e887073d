"""The two ways in which solving can fail."""


class InputError(ValueError):
    """The input is wrong. The message names the place and the cause."""


class SolveError(RuntimeError):
    """A method gave up, or proposed something that the checker rejected."""
