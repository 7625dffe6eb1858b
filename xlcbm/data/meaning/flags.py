"""What the words and numbers mean with which people mark how a life ended, or what kind of work was done."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import IntEnum

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data.column import as_name
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.numbers import roughly
from xlcbm.data.source import Cell, Unreadable
from xlcbm.data.titles import says, words
from xlcbm.errors import XlcbmError


class Sense(IntEnum):
    UNKNOWN = 0
    FAILED = 1
    SUSPENDED = 2
    FOUND_FAILED = 3
    """At some time before its age."""
    NO_REPLACEMENT = 4


_CODES = {
    Sense.FOUND_FAILED: r"left|lc|(left|interval) cens\w*|interval(l|le|l?o)?|links\w*"
    r"|(found|already) (failed|broken|dead)"
    r"|failed (before|earlier|prior|by (then|inspection))\b.*|(censur\w+ )?(a |por la )?(gauche|izquierda|sinistra)",
    Sense.FAILED: r"f|exa[ck]t[eo]?|uncensored|complete failure|cm|em|emerg?|bd|brk|bm|corr|nok|nio|ko"
    r"|pm01|yba[13]|ya01|m2",
    Sense.SUSPENDED: r"s|c|sus|susp|cens|right|rc|rechts\w*|pm|ppm|pdm|cbm|prev|io|pm0[23]|yba2|ya02"
    r"|(a |por la )?(droite|derecha|destra)",
}
YES = {"1", "true", "t", "yes", "y", "x", "ja", "j", "oui", "si", "sim", "wahr", "waar", "vrai", "verdadero", "vero"}
NO = {"0", "false", "no", "n", "nein", "nee", "non", "nao", "falsch", "onwaar", "faux", "falso"}
A_DATE = "any date"
"""The one word for all dates in a column that serves as the status."""
MARKS = dict.fromkeys("+>≥", Sense.SUSPENDED) | dict.fromkeys("<≤", Sense.FOUND_FAILED)
_OPPOSITE = {Sense.FAILED: Sense.SUSPENDED, Sense.SUSPENDED: Sense.FAILED}


def word_of(cell: Cell) -> str:
    """One spelling for 1, 1.0 and '1', and for FAILED and Failed."""
    if isinstance(cell, Unreadable):
        return cell.what
    number = roughly(cell)
    return words(as_name(cell)) or as_name(cell) if math.isnan(number) else f"{number + 0.0:g}"


def mark_of(cell: object) -> Sense:
    """What an age such as 6530+ or <4000 says of itself."""
    text = cell.strip() if isinstance(cell, str) else ""
    return MARKS.get("+" if re.search(r"\+(?!\d)", text) else text[:1].strip("+"), Sense.UNKNOWN)


def sense_of(text: str) -> Sense:
    """What a word or a phrase says by itself; unknown where it says two things."""
    plain = words(text)
    for sense, codes in _CODES.items():
        if re.fullmatch(codes, plain):
            return sense
    found = _senses_in(plain, said.FAILURE, said.SUSPENSION)
    if says(said.NO_REPLACEMENT, plain):
        replaces = Sense.FAILED in found or says(rf"replac\w+|chang\w+|({said.SERVICE})$", plain)
        return Sense.UNKNOWN if replaces else Sense.NO_REPLACEMENT
    found = found or _senses_in(plain, said.FAINT_FAILURE, said.FAINT_SUSPENSION)
    return found.pop() if len(found) == 1 else Sense.UNKNOWN


def _senses_in(plain: str, failure: str, suspension: str) -> set[Sense]:
    negation = rf"(?:{said.NOT}) (?:\w{{1,3}} )?|before |un|on|non|im|ausser"
    return {
        _OPPOSITE[sense] if found[1] else sense
        for sense, pattern in ((Sense.FAILED, failure), (Sense.SUSPENDED, suspension))
        for found in re.finditer(rf"\b({negation})?(?:{pattern})\b", plain)
    }


def are_yes_and_no(cells: Iterable[Cell]) -> bool:
    found = set(map(word_of, cells))
    return found == {"x"} or (len(found) > 1 and found <= YES | NO | ({"f"} if "t" in found else set()))


def _sense_of_yes(title: str) -> Sense:
    """Unknown where conventions differ: a 'censoring indicator' is 1 for a failure in some fields, and 0 in others."""
    plain = words(title)
    if re.search(r"\bcens(?!ored|ure|urado|iert)", plain) or len(_senses_in(plain, r"fail\w*", said.SUSPENSION)) > 1:
        return Sense.UNKNOWN
    return Sense.SUSPENDED if sense_of(plain) == Sense.SUSPENDED else Sense.FAILED


def legend_in(text: str, codes: Iterable[str]) -> dict[str, str]:
    """What a text says that these codes mean, as in '0 = failed, 1 = running' or 'failure: A; suspension: B'."""
    known = "|".join(sorted((re.escape(code) for code in codes if code), key=len, reverse=True))
    code = rf"""(?<![\w.-])["']?({known or "$^"})["']?(?!\w|\.\d)"""
    text = re.sub(r"\b(?:(zero)|one)(?=\s*(?:=|means\b))", lambda word: "0" if word[1] else "1", text.casefold())
    # Failed (0/1) only lists the codes.
    text = re.sub(rf"{code}\s*(?:/|\||,|or|and|oder)\s*{code}(?=\s*(?:[)\]]|$))", " ", text)
    # Where a word follows every code, as in '(0) failed (1) running' or '0 rikki, 1 ehjä', it explains that code.
    leading = r"(?:\((?=\d\))|(?:^|(?<=[:,;/(\[]))\s*)(\d)\)?\s+(?!(?:means|is|for|if|and|or)\b)(?=[^\W\d])"
    if len(led := set(re.findall(leading, text))) > 1 and led <= set(re.findall(code, text)) and "=" not in text:
        text = re.sub(leading, r"; \1 = ", text)
    parts = re.split(code, text)
    link = r"=+>?|:|->|→|[-–](?= ?[^\W\d])|(?:means|is|for|if|indicates|denotes|marks|bedeutet|für|voor|pour)\b"
    follows, precedes = {}, {}
    for before, flag, after in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
        if found := re.match(rf"\s*(?:{link}|\()\s*([^,;/|()\[\].=:]*[^\W\d])", after):
            follows[flag] = found[1]
        opened = before.rstrip().endswith("(") and not after.lstrip().startswith(")")
        if not opened and (
            found := re.search(r"([^\W\d][^,;/|()\[\].=:]*?)\s*(?:=+>?|:|->|→|\(|\b(?:is|are|as))\s*$", before)
        ):
            precedes[flag] = found[1]
    linked = max(follows, precedes, key=lambda legend: (len(legend), sum(bool(sense_of(m)) for m in legend.values())))
    if len(linked) > 1 or any(map(sense_of, linked.values())):
        return linked
    return (_loose_legend(text, code) if len(set(parts[1::2])) > 1 or not linked else {}) or linked


def _loose_legend(text: str, code: str) -> dict[str, str]:
    """From plain sentences, as in 'suspensions are marked 1'. Unless they explain two codes, they only raise doubt."""
    told: dict[str, str] = {}
    for clause in re.split(r"[,;/]|\.\s|\band\b", text):
        found, rest = set(re.findall(code, clause)) & {"0", "1"}, re.sub(code, " ", clause)
        if senses := _senses_in(words(rest), said.FAILURE, said.SUSPENSION):
            told |= dict.fromkeys(found, rest if len(found) == len(senses) == 1 else "")
    senses_told = {each: sense_of(meaning) for each, meaning in told.items()}
    if set(senses_told.values()) == set(_OPPOSITE):
        return told
    usual = {"1": Sense.FAILED, "0": Sense.SUSPENDED}
    return {} if senses_told.items() <= usual.items() else dict.fromkeys(told, "")


def senses_of(found: Iterable[str], title: str, legend: Mapping[str, str]) -> dict[str, Sense]:
    """The sense of each of a column's words. A legend comes before what the words usually mean."""
    senses = {word: sense_of(word) for word in found}
    yes = _sense_of_yes(re.sub(r"[(\[].*", "", title) if legend else title)
    # Beside T, or as the only flag under 'censored', F is for false.
    false = "t" in senses or (senses.keys() == {"f"} and yes == Sense.SUSPENDED)
    no = NO | ({"f"} if false else set()) | ({""} if senses.keys() == {"x", ""} or A_DATE in senses else set())
    if senses.keys() <= {"l", "r", "f", "e", "i"} and {"l", "r"} <= senses.keys():
        letters = {"l": Sense.FOUND_FAILED, "i": Sense.FOUND_FAILED, "r": Sense.SUSPENDED, "e": Sense.FAILED}
        senses = {word: letters.get(word, sense) for word, sense in senses.items()}

    def answer(word: str, otherwise: Sense) -> Sense:
        return yes if word in YES or word == A_DATE else _OPPOSITE.get(yes, yes) if word in no else otherwise

    if "-1" not in senses:
        senses = {word: answer(word, sense) for word, sense in senses.items()}
    if not legend:
        return senses
    if not any(legend.values()) and yes == Sense.SUSPENDED:
        return senses
    if legend.keys() <= YES | NO and all(words(meaning) in YES | NO for meaning in legend.values()):
        yes = Sense.SUSPENDED if re.match(r"cens", words(title)) else yes
    told = {code: answer(words(meaning), sense_of(meaning)) for code, meaning in legend.items()}
    sure = {code: sense for code, sense in told.items() if sense in _OPPOSITE}
    if len(senses.keys() - {""}) == 2 and len(sure) == 1 and not any(told[code] for code in told.keys() - sure.keys()):
        return {
            word: sure.get(word) or _OPPOSITE[next(iter(sure.values()))] if word else Sense.UNKNOWN for word in senses
        }
    return {word: told.get(word, sense_of(word)) for word in senses}


def read_flags(cells: Sequence[Cell], title: str, refusal: Callable[[int, str], XlcbmError]) -> tuple[Flags, Flags]:
    """For a bare column: which records failed, and which of those were only found failed.

    `refusal` gets a cell's index and what it had to be.
    """
    spellings = {cell: word_of(cell) for cell in dict.fromkeys(cells)}
    senses = senses_of(spellings.values(), title, legend_in(title, spellings.values()))
    for cell, word in spellings.items():
        if senses[word] in (Sense.UNKNOWN, Sense.NO_REPLACEMENT) or says(said.INTERVAL, word):
            raise refusal(cells.index(cell), allowed_instead(word))
    read = np.array([senses[spellings[cell]] for cell in cells])
    return read != Sense.SUSPENDED, read == Sense.FOUND_FAILED


def allowed_instead(word: str) -> str:
    if word in YES | NO:
        return "F or S, since under this title it means a failure in some tools only"
    return "a flag such as F or S, Failed or Suspended, 1 or 0"
