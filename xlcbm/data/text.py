"""Delimited text as rows: its encoding, and the delimiters that it may have."""

import codecs
import csv
import io
import locale
import re
import sys
from collections import Counter
from collections.abc import Iterator
from functools import partial

from xlcbm.data.dates import is_date
from xlcbm.data.numbers import is_number
from xlcbm.data.options import Options
from xlcbm.data.source import MOST_ROWS, Row, Source
from xlcbm.data.titles import shared_unit
from xlcbm.errors import FileError, InputError, Question, UnclearError

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
_GUESSED = "\t;,|"
_NONE = "\x1f"
"""Stands in for the delimiter of a file with one column."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF32_BE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF16_LE, "utf-16", "UTF-16"),
    (codecs.BOM_UTF16_BE, "utf-16", "UTF-16"),
)
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")
_STRAY = re.compile("[\udc80-\udcff]")
_SPACED = re.compile(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]]| \d\d?:\d\d\S*)?')
_DECLARED = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)


def text_sources(content: bytes, label: str, options: Options) -> list[Source]:
    """The text split at each delimiter that it may have, the likeliest first."""
    if options.sheet is not None:
        raise InputError(f"--sheet is {options.sheet!r}, but {label} is a text file and has no sheets.")
    text, encoding, guessed = _decode(content, label, options.encoding)
    if len(_CONTROL.findall(text, 0, 4000)) > 4:
        raise FileError(f"{label} is not a CSV, TSV or .xlsx file, nor .xls, .xlsb or .ods; save it as one of those.")
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MOST_ROWS + 100:
        raise FileError(f"{label} is too large: it has {lines:,} lines, and the limit is {MOST_ROWS:,}.")
    # One compact copy, since StringIO would take four bytes a character for each delimiter tried.
    clean = text.replace("\0", "").replace("\ufeff", "").rstrip("\x1a").encode(errors="replace")

    declared = _DECLARED.match(text.lstrip("\ufeff")[:16])
    if options.delimiter is not None:
        delimiters = [_delimiter(options.delimiter)]
    elif declared and declared[1] != '"':
        delimiters = [declared[1]]
    else:
        delimiters = [_NONE, *(mark for mark in _GUESSED if mark in text[:100_000])]
    names = {mark: f"split at each {name}" for name, mark in DELIMITERS.items()} | {_NONE: "one column"}
    if options.delimiter is None and not declared and _is_parted_by_spaces(text[:20_000]):
        delimiters.append(" ")
    return [
        Source(
            partial(_spaced_rows, clean) if mark == " " else partial(_rows, clean, mark, label, bool(declared)),
            f"{encoding} text, {names.get(mark, f'split at each {mark!r}')}",
            lines,
            delimiter="" if mark == _NONE else mark,
            encoding_guessed=guessed,
        )
        for mark in delimiters
    ]


def _delimiter(typed: str) -> str:
    mark = DELIMITERS.get(typed.lower(), "\t" if typed == r"\t" else typed)
    if len(mark) != 1 or mark in '"\r\n':
        raise InputError(f"--delimiter is {typed!r}; it must be one character, or one of {', '.join(DELIMITERS)}.")
    return mark


def _decode(content: bytes, label: str, given: str | None) -> tuple[str, str, bool]:
    """The text, its encoding in words, and whether that is a guess."""
    marked = [(codec, name) for mark, codec, name in _MARKS if content.startswith(mark)]
    start = content[:2000]
    if given is None and not marked and start.count(0) > len(start) / 4:
        marked = [("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be", "UTF-16")]
    codec, name = (given, given) if given is not None else marked[0] if marked else ("utf-8", "UTF-8")
    try:
        return content.decode(codec), name, False
    except LookupError:
        raise InputError(f"--encoding is {given!r}; it must name an encoding, such as utf-8 or cp1251.") from None
    except UnicodeError as error:
        if given is not None or marked:
            question = Question("Which encoding has the file?", "--encoding")
            raise UnclearError(
                f"{label} is not valid {name} text; name its encoding with --encoding.", question
            ) from error
    mixed = content.decode(errors="surrogateescape")
    strays = len(_STRAY.findall(mixed))
    if len(mixed) - len(mixed.encode("ascii", "ignore")) > 4 * strays:
        mended = _STRAY.sub(lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", "replace"), mixed)
        return mended, "UTF-8 (with some cp1252)", False
    # Excel writes CSV in the computer's own code page.
    own = locale.getencoding() if sys.platform == "win32" else ""
    codec = own if own.startswith("cp") and own != "cp65001" else "cp1252"
    return content.removeprefix(codecs.BOM_UTF8).decode(codec, errors="replace"), f"{codec} (guessed)", True


def _rows(content: bytes, delimiter: str, label: str, skip_first: bool) -> Iterator[Row]:
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="")
    if skip_first:
        next(lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number, line = 0, 0
    try:
        for number, cells in enumerate(reader, 1 + skip_first):
            # A cell may hold line breaks, but not whole rows: then a quote was left open, and swallowed them.
            if reader.line_num > line + 1 and len(cells) > 1 and any(_holds_rows(cell, delimiter) for cell in cells):
                raise FileError(f"{label}, row {number}: a quotation mark is opened and not closed; remove it.")
            line = reader.line_num
            yield number, cells
    except csv.Error as error:
        raise FileError(f"{label}, row {number + 1}: a quotation mark is not closed, or a cell is too long.") from error


def _is_parted_by_spaces(start: str) -> bool:
    """Most lines fall into as many fields, and are not one value with a space in it, such as 6 530 or 12 h."""
    lines = [line.strip() for line in start.splitlines()[:200] if line.strip()]
    widths = Counter(
        len(fields)
        for line in lines
        if len(fields := _SPACED.findall(line)) > 1
        and not is_number(line.rstrip("+ "))
        and not shared_unit([line])
        and not any(field.endswith(",") for field in fields)
        and any(is_number(field.rstrip("+")) or is_date(field) for field in fields)
        and not any(re.search("[,;|]", field) and not is_number(field) and field[0] != '"' for field in fields)
    )
    return bool(widths) and 2 * max(widths.values()) >= len(lines) and not all("\t" in line for line in lines[-5:])


def _spaced_rows(content: bytes) -> Iterator[Row]:
    """A line of titles, or a value of several words, holds together where wider gaps part the columns."""
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline=None)
    opening = [line for line in content[:20_000].decode(errors="replace").splitlines()[:200] if line.strip()]
    width = min(Counter(len(_SPACED.findall(line)) for line in opening).most_common(1), default=(0, 0))[0]
    for number, line in enumerate(lines, 1):
        fields = _SPACED.findall(line.lstrip("# "))
        # R writes no title over its row names.
        if number == 1 and len(fields) == width - 1 and all(field[0] == '"' for field in fields):
            fields.insert(0, '"row"')
        if len(fields) != width and len(wider := re.split(r"\s{2,}|\t", line.strip())) > 1:
            fields = wider if len(wider) <= width else fields
        yield number, [field[1:-1] if field[0] == field[-1] == '"' else field for field in fields]


def _holds_rows(cell: str, delimiter: str) -> bool:
    later = [line for line in cell.splitlines()[1:] if line.strip()]
    field = rf"(^|{re.escape(delimiter)})\s*[\d.,]+\s*($|{re.escape(delimiter)})"
    return bool(later) and all(delimiter in line and re.search(field, line) for line in later)
