"""The two ways in which a command fails, and their exit statuses."""

from polarflow_io.errors import FlowError, InputError

__all__ = ["EXIT_BAD_INPUT", "EXIT_FAILED", "EXIT_INTERRUPTED", "ConfigError", "FlowError"]

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 130

ConfigError = InputError
"""Bad input, found before any tool starts: exit status 2. It is the class that every package raises."""
