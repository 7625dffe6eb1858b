"""The dialogs that stand in for the command line's flags."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from xlcbm.addin import last_answers
from xlcbm.addin.host import Field, Host
from xlcbm.addin.onedrive import local_path
from xlcbm.data.options import Options
from xlcbm.errors import FileError, InputError, Question, UnclearError
from xlcbm.inputs.declaration import Input
from xlcbm.inputs.field import HOURS_PER_UNIT
from xlcbm.inputs.vocabulary import HOURS
from xlcbm.xlsx.atomic import check_writable

WORKBOOK = {".xlsx": "Excel workbook"}
_AUTOMATIC = "automatic"
"""Stands for a blank, which in Excel's dialog means Cancel."""

T = TypeVar("T")


def ask_target(host: Host, suggestion: str, kinds: Mapping[str, str]) -> Path:
    """The file to write. If it exists, the user has agreed to replace that very file."""
    typed = local_path(host.ask_file(suggestion, kinds))
    if "://" in typed:
        raise FileError(f"{typed} is a web address; choose a folder on this computer, synced or not.")
    path = Path(typed)
    if path.suffix.lower() not in kinds:
        path = path.with_name(path.name + next(iter(kinds)))
        if path.exists():
            raise FileError(f"{path} exists already; choose another name.")
    check_writable(path, overwrite=True)
    return path


def ask_inputs(
    host: Host, text: str, needed: Sequence[Input], optional: Sequence[Input] = (), time_unit: str = HOURS
) -> dict[str, Any]:
    """Checked values by name. It offers the last answers, and asks again for those that are not allowed."""
    values: dict[str, Any] = {}
    typed = dict.fromkeys(needed, "") | {item: (*item.choices, _AUTOMATIC)[0] for item in optional}
    last = last_answers.recall()
    typed = {item: last.get(item.name) or usual for item, usual in typed.items()}
    reasons: list[str] = []
    while typed:
        fields = [_field(item, offer, time_unit, optional=item in optional) for item, offer in typed.items()]
        answers = dict(zip(typed, host.fill("\n".join([text, *reasons]), fields), strict=True))
        typed, reasons = {}, []
        for item, answer in answers.items():
            try:
                if item not in optional or answer.strip().lower() not in ("", _AUTOMATIC):
                    values[item.name] = item.check(item.parse(_with_point(answer.strip(), item)))
            except InputError as error:
                typed[item] = answer
                reasons.append(str(error).replace(item.name, item.label, 1))
        last_answers.remember({item.name: answer.strip() for item, answer in answers.items() if item not in typed})
    return values


def _field(item: Input, typed: str, time_unit: str, *, optional: bool) -> Field:
    label = f"{item.label}, in {time_unit}" if item.unit == HOURS else item.label
    label += f": {item.allowed}" if item.choices else ""
    blank = f" Type {_AUTOMATIC} to leave it out." if optional and not item.choices and typed != _AUTOMATIC else ""
    return Field(label, f"{item.help} It must be {item.allowed}.{blank}", typed)


def _with_point(text: str, item: Input) -> str:
    """A decimal comma is as good as a point. Which of the two a user means is never guessed."""
    if parts := re.fullmatch(r"(-?[1-9]\d{0,2})[.,](\d{3})", text):
        raise InputError(f"{item.name} is {text}; write it as {parts[1]}{parts[2]} or as {parts[1]}.{parts[2]}0.")
    return text.replace(",", ".") if re.fullmatch(r"-?\d*,\d+", text) else text


def answered(host: Host, question: Question, options: Options) -> Options:
    """The options with the user's answer to a reader's question."""
    if question.flag == HOURS_PER_UNIT.flag:
        return options.answered(question.flag, ask_inputs(host, question.text, [HOURS_PER_UNIT])[HOURS_PER_UNIT.name])
    if not question.choices:
        return options.answered(question.flag, host.fill(question.text, [Field("Answer")])[0].strip())
    ways = [(choice, question.flag, choice) for choice in question.choices]
    if len(ways) == 1 and not question.text.startswith("Which"):
        if not question.otherwise:
            host.confirm(question.text)
            return options.answered(*ways[0][1:])
        ways = [("Yes", *ways[0][1:])]
    ways += [question.otherwise] if question.otherwise else []
    for place in host.choose(question.text, [label for label, _, _ in ways], many=question.many):
        options = options.answered(*ways[place][1:])
    return options


def read_asking(host: Host, read: Callable[[Options], T], options: Options) -> tuple[T, Options]:
    """Where the reader would ask for a flag, ask the user, and read again."""
    while True:
        try:
            return read(options), options
        except UnclearError as error:
            # Without its cause, a list of columns would seem to hold a right one. The flags follow the semicolon.
            cause, question = str(error).partition("; ")[0].rstrip("."), error.question
            if question.text.startswith("Which"):
                question = question._replace(text=f"{cause}.\n\n{question.text}")
            options = answered(host, question, options)
