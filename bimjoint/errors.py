"""The error that users are meant to see."""


class InputError(ValueError):
    """The input cannot be used. The message is one line that names the cause and, where known, the fix."""
