"""The errors that a user can cause and mend. Each message is one sentence for that user."""

from typing import NamedTuple


class XlcbmError(Exception):
    """Base of every error that xlcbm raises on purpose."""


class InputError(XlcbmError, ValueError):
    """An input is missing, out of range, or does not go with the others."""


class FileError(XlcbmError):
    """A file cannot be read or written. It is left as it was."""


class Question(NamedTuple):
    """What to ask a user in place of a refusal, or beside a result. The answer is the value of `flag`."""

    text: str
    flag: str
    choices: tuple[str, ...] = ()
    """Empty where the answer is typed."""
    many: bool = False
    otherwise: tuple[str, str, str] | None = None
    """The way out where no choice is right: its label, its flag and that flag's value."""
    offer: str = ""
    """For a question that may be left open: the choice that a dialog offers, such as 'Fit each group by itself'."""
    note: str = ""
    """And the note that tells a reader of it."""
    guess: tuple[tuple[str, str], ...] = ()
    """The likeliest answer as flags and their values, where that is not the first choice."""


class UnclearError(FileError):
    """A file can be read in more than one way, and an option would say which."""

    def __init__(self, message: str, question: Question) -> None:
        super().__init__(message)
        self.question = question

    def guessing(self, *answer: tuple[str, str]) -> "UnclearError":
        return UnclearError(str(self), self.question._replace(guess=answer))

    def __reduce__(self) -> tuple[type["UnclearError"], tuple[str, Question]]:
        return UnclearError, (str(self), self.question)


class MissingInputsError(FileError):
    """A file lacks inputs that could be given beside it."""

    def __init__(self, message: str, names: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.names = names
