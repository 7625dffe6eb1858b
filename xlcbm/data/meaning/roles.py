"""Giving columns their roles, and asking where the evidence does not settle one."""

import re
from collections.abc import Callable, Sequence

from xlcbm.data.column import Column
from xlcbm.data.table import Table
from xlcbm.data.titles import Match, Role, match
from xlcbm.errors import InputError, Question, UnclearError
from xlcbm.words import some

Test = Callable[[Column], bool]
Way = tuple[str, str, str]


class Meaning:
    """Which column has which role so far."""

    def __init__(self, table: Table, roles: Sequence[Role]) -> None:
        self.table, self.options, self._roles = table, table.options, roles
        options = table.options
        self.used: dict[Column, str] = {}
        self._named = {role: table.locate(f"--{role}-column", typed) for role, typed in options.columns.items()}
        if len(set(self._named.values())) < len(self._named):
            raise InputError("Two options name the same column; each must name its own.")
        self.skipped = {table.locate("--skip-column", typed) for typed in options.skipped}
        self.group = None if options.group_by is None else table.locate("--group-by", options.group_by)
        self.conditions = [self._condition(text) for text in options.where]
        """For each --where: its column, its value, and whether rows with that value are the ones to keep."""
        self.selecting = {column for column, _, _ in self.conditions} | ({self.group} if self.group else set())
        self.notes: list[str] = []
        self.questions: list[Question] = []
        """Those that were left open."""

    def _condition(self, text: str) -> tuple[Column, str, bool]:
        titled = (
            column.title for column in self.table.columns if "=" in column.title and text.startswith(column.title)
        )
        split = re.fullmatch(rf"({re.escape(next(titled, '')) or '.+?'})\s*(!?)==?(.*)", text, re.DOTALL)
        if not split:
            raise InputError(f"--where is {text!r}; it must be a column and a value, as in Part=Belt.")
        return self.table.locate("--where", split[1].strip()), split[3].strip(), not split[2]

    def free(self, test: Test = lambda column: True) -> list[Column]:
        """The columns that hold something, have no role yet and pass the test."""
        taken = self.used.keys() | self.skipped | set(self._named.values())
        return [c for c in self.table.columns if c not in taken and (c.title or c.sample) and test(c)]

    def named(self, role: Role) -> Column | None:
        return self._named.get(role.name)

    def hit(self, column: Column) -> Match | None:
        return match(column.topic, self._roles)

    def candidates(self, role: Role, test: Test = lambda column: True) -> list[Column]:
        """The free columns that pass the test, and whose titles suit `role` best."""
        if named := self.named(role):
            return [named]
        hits = {c: hit for c in self.free() if (hit := self.hit(c)) and hit.role == role.name and test(c)}
        if role.numeric:
            hits = {c: hit for c, hit in hits.items() if c.is_numeric} or {c: h for c, h in hits.items() if h.whole}
        return [column for column, hit in hits.items() if hit.whole] or list(hits)

    def find(self, role: Role, test: Test = lambda column: True, mend: str = "") -> Column | None:
        return self.only(role, self.candidates(role, test), mend)

    def only(self, role: Role, found: Sequence[Column], mend: str = "", others: Sequence[Column] = ()) -> Column | None:
        """Take the one candidate, if there is one. Among several, a question offers the `others` too."""
        if len(found) > 1:
            listed = f"{some(found[:-1])} and {found[-1]} could {'both' if len(found) == 2 else 'each'}"
            why = f"{listed} be the {role.name} column; {mend or f'choose one with {role.flag}'}"
            if mend:
                raise self.ask(why, "Which of these columns should be left out?", "--skip-column", found)
            raise self.ask(why, f"Which is the {role.name} column?", role.flag, list(dict.fromkeys([*found, *others])))
        return self.take(found[0], role) if found else None

    def take(self, column: Column, role: Role) -> Column:
        self.used[column] = role.name
        return column

    def ask(
        self, why: str, question: str, flag: str, choices: Sequence[Column | str], otherwise: Way | None = None
    ) -> UnclearError:
        keys = tuple(choice.key if isinstance(choice, Column) else choice for choice in choices)
        return UnclearError(f"{self.table.label}: {why}.", Question(question, flag, keys, otherwise=otherwise))

    def is_it(self, column: Column, role: Role, may: str) -> UnclearError:
        """For a column that either has this role or none."""
        why = f"{column} may {may}; say so with {column.after(role.flag)}, or leave it out with --skip-column"
        return self.ask(why, f"Does {column} {may}?", role.flag, [column], ("No", "--skip-column", column.key))

    def missing(self, role: Role, examples: str, choices: Sequence[Column] | None = None) -> UnclearError:
        table = self.table
        columns = [column for column in table.columns if column.title or column.sample]
        where = f"the header (row {table.header_row}) has" if table.header_row else "it has no header, only"
        choices = self.free() if choices is None else choices
        mend = f"title one {examples}, or choose it with {role.flag}" if choices else f"add one titled {examples}"
        refusal = UnclearError(
            f"{table.label} has no {role.name} column: {where} {some(columns)}; {mend}.",
            Question(
                f"Which is the {role.name} column?", role.flag, tuple(column.key for column in choices or columns)
            ),
        )
        return refusal if choices else refusal.guessing((role.flag, ""))

    def suggest(self, question: Question, note: str = "") -> None:
        """Read on, but leave a question open."""
        self.questions.append(question._replace(note=note))
        self.notes += [note] if note else []

    def remark(self, text: str) -> None:
        self.table.remarks.append(text)

    def heed(self, line: str) -> None:
        """Record that a line above the header decided something."""
        if line in self.table.above:
            self.table.above.remove(line)
            self.remark(f"Taken from above the header: {line[:100]!r}.")
