"""Reading a file again with the likeliest answer to each question, to find all that is open at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from xlcbm.data.grid import Data
from xlcbm.data.options import Options
from xlcbm.data.table import Table
from xlcbm.errors import Question, UnclearError, XlcbmError
from xlcbm.progress import Progress, silent

T = TypeVar("T")
Answer = tuple[tuple[str, str], ...]
"""Flags and their values. A value that only the user knows is ""."""

_OF_THE_FILE = ("sheet", "encoding", "delimiter", "header_row", "last_row")
_MOST_ATTEMPTS = 24
_MOST_CHOICES = 3
_STAND_INS = {"--hours-per-unit": "1"}
"""With these, reading can go on past a question that has no choices."""


@dataclass
class Reader(Generic[T]):
    """Opens a table, and reads what it means. The table is kept for the next attempt."""

    data: Data
    opened: Callable[[Options, Progress], Table]
    interpreted: Callable[[Table, Progress], T]
    table: Table | None = None

    def read(self, options: Options, progress: Progress = silent) -> T:
        try:
            if self.table is None or any(getattr(options, k) != getattr(self.table.options, k) for k in _OF_THE_FILE):
                self.table = self.opened(options, progress)
            return self.interpreted(self.table.under(options), progress)
        except UnclearError as error:
            raise OpenQuestionError(error, self, options) from None


class OpenQuestionError(UnclearError):
    """A refusal that knows how to go on."""

    def __init__(self, error: UnclearError, reader: "Reader[T]", options: Options) -> None:
        super().__init__(str(error), error.question)
        self.reader, self.options = reader, options


class Step(NamedTuple):
    refusal: XlcbmError
    answer: Answer = ()
    """Empty where no option would help."""


def everything_open(refusal: UnclearError) -> list[Step]:
    """This refusal and those that would follow it, with answers that lead to a reading if any that were tried do."""
    if not isinstance(refusal, OpenQuestionError):
        return [Step(refusal, next(_answers(refusal.question)))]
    return _followed(refusal, iter(range(_MOST_ATTEMPTS)))


def _followed(refusal: OpenQuestionError, attempts: Iterator[int]) -> list[Step]:
    first_tried: list[Step] = []
    for answer in _answers(refusal.question):
        steps = [Step(refusal, answer)]
        known = [(flag, value or _STAND_INS.get(flag, "")) for flag, value in answer]
        if not all(value for _, value in known) or next(attempts, None) is None:
            return first_tried or steps
        try:
            options = refusal.options
            for flag, value in known:
                options = options.answered(flag, value)
            refusal.reader.read(options)
        except OpenQuestionError as later:
            steps += [Step(later)] if str(later) == str(refusal) else _followed(later, attempts)
        except XlcbmError as later:
            steps.append(Step(later))
        if steps[-1].answer:
            return steps
        first_tried = first_tried or steps
    return first_tried


def _answers(question: Question) -> Iterator[Answer]:
    """The likeliest first."""
    choices = [((question.flag, choice),) for choice in question.choices[:_MOST_CHOICES] or ("",)]
    otherwise = [(question.otherwise[1:],)] if question.otherwise else []
    return iter(dict.fromkeys(filter(None, [question.guess, *choices, *otherwise])))
