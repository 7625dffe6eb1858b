"""The errors that a user can cause and mend. Each message is one sentence for that user."""


class XlcbmError(Exception):
    """Base of every error that xlcbm raises on purpose."""


class InputError(XlcbmError, ValueError):
    """An input is missing, out of range, or does not go with the others."""


class FileError(XlcbmError):
    """A file cannot be read or written. It is left as it was."""
