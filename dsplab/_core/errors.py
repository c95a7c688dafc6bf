"""Telling a user's slip from a bug of ours."""


class InputError(ValueError):
    """A file or an option that a command cannot use. Its message names the cause, and is all that is shown."""
