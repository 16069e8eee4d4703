"""The errors whose messages are written for the user."""


class PolarflowError(Exception):
    """The message is ready to print, with no traceback."""


class InputError(PolarflowError, ValueError):
    """A value or file from the user breaks a rule. The message names the cause, one mistake a line."""


class FlowError(PolarflowError):
    """A step or a check failed: exit status 1."""


def describe(error: BaseException) -> str:
    """An error as a reason. One that we did not expect is of little use without its type."""
    return str(error) if isinstance(error, PolarflowError | OSError) else f"{type(error).__name__}: {error}"
