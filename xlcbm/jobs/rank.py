"""The rank job: from a list of components, and perhaps their history, to what monitoring each would save."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlcbm.analysis.fitting.lives import KNOWN_SHAPE
from xlcbm.analysis.history import CONVERTIBLE, Group
from xlcbm.analysis.portfolio import Ranking, gains, is_implausible, rank_components, total_gain
from xlcbm.analysis.shape import SHAPE, check_shape
from xlcbm.data.components import ComponentsFile, filled, read_components
from xlcbm.data.grid import IN_MEMORY, Data, Table, as_data
from xlcbm.data.groups import Groups
from xlcbm.data.held import fits_a_workbook, held_mappings, held_table, settled_options, with_columns
from xlcbm.data.lives import LifeFile, read_life_groups
from xlcbm.data.options import Options, options_from
from xlcbm.errors import InputError, Question, UnclearError
from xlcbm.inputs.behaviour import behaviour_from
from xlcbm.inputs.declaration import checked_keywords
from xlcbm.inputs.field import CONFIDENCE, CURRENCY, FLEET_SIZE, HOURS_PER_YEAR
from xlcbm.inputs.vocabulary import DECISION, INPUTS
from xlcbm.jobs.rank_notes import findings, headline, history_notes, ranking_notes
from xlcbm.progress import Progress, silent
from xlcbm.results import brief, frame, frame_rows, is_frame, is_missing
from xlcbm.workbook.common.sources import without_folders
from xlcbm.workbook.portfolio.contents import Contents, Inputs
from xlcbm.workbook.weekly.layout import Earlier
from xlcbm.xlsx.atomic import require_xlsx, write_file

if TYPE_CHECKING:
    from xlcbm.workbook.weekly.book import WeeklyBook

SHARED = (*DECISION, FLEET_SIZE, HOURS_PER_YEAR, *SHAPE)
"""The inputs that may be given once, for the rows that leave them blank."""
FIT = (INPUTS["life"], KNOWN_SHAPE, CONFIDENCE)
SECTIONS = {"For rows of Parts that leave them blank": SHARED, "Fitting the history": FIT, "Labels": (CURRENCY,)}


@dataclass(frozen=True, repr=False)
class Portfolio(Ranking):
    """`ranked` has one dictionary in the vocabulary for each component, the largest yearly saving first.

    `account` says how files were read, and `notes` are sentences for the reader.
    """

    account: list[str] = field(default_factory=list, compare=False)
    notes: list[str] = field(default_factory=list, compare=False)
    questions: list[Question] = field(default_factory=list, compare=False)
    """Options for reading the history that might change the answer."""
    _source: Data = field(default=IN_MEMORY, compare=False)
    _shared: Mapping[str, Any] = field(default_factory=dict, compare=False)
    _file: ComponentsFile | None = field(default=None, compare=False)
    _mappings: Sequence[Mapping[str, Any]] = field(default=(), compare=False)
    """The components, where they came from no file."""
    _history: Mapping[str, Group] | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        first = self.ranked[0]["component"] if self.ranked else None
        return brief(self, **self.summary, first=first)

    @property
    def summary(self) -> dict[str, Any]:
        """The yearly saving counts only the components for which monitoring pays. Fitted lives give it a range."""
        counts = {"components": len(self.ranked), "bad_rows": len(self.bad_rows), "paying": len(gains(self.ranked))}
        total, lower, upper = total_gain(self.ranked, "yearly_saving")
        ends = {} if lower is None else {"yearly_saving_lower": lower, "yearly_saving_upper": upper}
        return counts | {"yearly_saving": total} | ends

    def to_frame(self) -> Any:
        """A pandas DataFrame, with a row for each component."""
        return frame(self.ranked)

    def to_workbook(self, path: str | PathLike[str], *, overwrite: bool = False, progress: Progress = silent) -> None:
        """Write the ranking, with its inputs, so that it can be refreshed."""
        require_xlsx(Path(path))
        write_file(Path(path), self._workbook(progress), overwrite=overwrite)

    def _workbook(self, progress: Progress = silent) -> bytes:
        return self._book(self._inputs(), Earlier(), progress).finished().to_bytes()

    def _inputs(self) -> Inputs:
        """As a workbook holds them."""
        read = self._file and self._file.values
        parts = held_table(read) if read else held_mappings(self._mappings)
        parts = with_columns(
            parts, ["current_level", *["current_age"] * any("current_age" in one for one in self.ranked)]
        )
        inputs = Inputs(self._shared, parts, settled_options(read) if read else Options())
        if self._history is None:
            return inputs
        if not isinstance(self._history, Groups) or (read := self._history.read) is None:
            return replace(inputs, history_options=Options())
        if fits_a_workbook(int(read.table.rows[-1]) - read.table.header_row, len(read.table.columns)):
            return replace(inputs, history_options=settled_options(read), history=held_table(read))
        return replace(inputs, history_options=settled_options(read), history_file=self._history.source.name)

    def _book(self, inputs: Inputs, earlier: Earlier, progress: Progress) -> "WeeklyBook":
        from xlcbm.workbook.common.limits import require_formulas
        from xlcbm.workbook.portfolio.book import ranking_book

        if not self.ranked:
            raise InputError("No component could be computed, so there is no ranking to write; see bad_rows.")
        for result in {(result["policy"], result["degradation"]): result for result in self.ranked}.values():
            require_formulas(behaviour_from(result))
        sources = [self._source, *([self._history.source] if isinstance(self._history, Groups) else [])]
        account, notes = (without_folders(lines, *sources) for lines in (self.account, self.notes))
        # Mappings are counted from 1, and stand under a row of titles.
        below = bool(self._mappings)
        bad_rows = [
            replace(bad, row=bad.row + below, cause=without_folders([bad.cause], *sources)[0]) for bad in self.bad_rows
        ]
        ranking, rows = replace(self, bad_rows=bad_rows), [row + below for row in self.rows]
        contents = Contents(ranking, inputs, rows, headline(self.ranked), findings(self.ranked), account, notes)
        return ranking_book(contents, SECTIONS, earlier, progress)


def rank_portfolio(
    components: Table,
    *,
    progress: Progress = silent,
    history: Mapping[str, Group] | Table | None = None,
    confidence: float = 0.95,
    **inputs: Any,
) -> Portfolio:
    """Rank components by what monitoring them would save in a year.

    Parameters
    ----------
    components
        A file's name; or mappings, or a DataFrame, of `component` and inputs by name. Missing values are left out.
    progress
        Called with the step in hand, the units done and the units in all.
    history
        Records from which a component with no life is fitted, by its name: a table, or `read_lives` with `group_by`.
    confidence
        The confidence level of the intervals.
    **inputs
        Inputs for the rows that leave them blank, and `currency`. For a file, also its reading options.

    Returns
    -------
    `ranked`, and `bad_rows` for those that could not be computed; with `to_frame()` and `to_workbook()`.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> costs = dict(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> parts = [dict(component="Pump", life_scale=2000, life_shape=1.5)]
    >>> xlcbm.rank_portfolio(parts, **machine, **costs)
    Portfolio(components=1, bad_rows=0, paying=1, yearly_saving=1838.1, first='Pump')
    """
    declared, is_file = (*SHARED, *FIT, CURRENCY), isinstance(components, str | PathLike)
    names = {item.name for item in declared}
    reading = {name: inputs.pop(name) for name in list(inputs) if is_file and name not in names}
    shared = checked_keywords(inputs | {"confidence": confidence}, declared, "a portfolio")
    records = history if history is None or isinstance(history, Mapping) else (as_data(history), Options())
    if is_file:
        return rank_file(as_data(components), options_from(reading), shared, progress, records)
    given, common = _mappings(components), for_rows(shared)
    file = ComponentsFile([filled(row, common) for row in given], [], [])
    return replace(_rank(IN_MEMORY, file, records, shared, progress), _mappings=given)


def rank_file(
    source: Data,
    options: Options | None = None,
    shared: Mapping[str, Any] | None = None,
    progress: Progress = silent,
    history: tuple[Data, Options] | Mapping[str, Group] | None = None,
) -> Portfolio:
    """`shared` holds the inputs for rows that leave them blank, and may hold `confidence` and `currency`."""
    shared = shared or {}
    file = read_components(source, options or Options(), for_rows(shared), progress, lives_needed=history is None)
    return _rank(source, file, history, shared, progress)


def for_rows(shared: Mapping[str, Any]) -> dict[str, Any]:
    check_shape(shared)
    return {name: value for name, value in shared.items() if name not in (CONFIDENCE.name, CURRENCY.name)}


def _mappings(components: Any) -> list[dict[str, Any]]:
    """Each row by name, without its missing values."""
    if is_frame(components):
        titles, *rows = frame_rows(components)
        components = [dict(zip(titles, row, strict=True)) for row in rows]
    try:
        return [{name: value for name, value in row.items() if not is_missing(value)} for row in components]
    except (AttributeError, TypeError):
        raise InputError("components must be a file's name, a DataFrame, or mappings of inputs by name.") from None


def _rank(
    source: Data,
    file: ComponentsFile,
    history: tuple[Data, Options] | Mapping[str, Group] | None,
    shared: Mapping[str, Any],
    progress: Progress,
) -> Portfolio:
    if isinstance(history, tuple):
        history = read_history(*history, progress, [str(values.get("component", "")) for values in file.components])
    groups, account, notes, questions = history, file.account, [], []
    if isinstance(history, Groups):
        account, notes, questions = [*account, *history.account], history_notes(history), list(history.questions)
        groups = {**history.files, **history.refused}
    found = rank_components(file.components, groups, shared.get("confidence", 0.95), progress)
    bad_rows = sorted(file.bad_rows + found.bad_rows, key=lambda bad: bad.row) if file.bad_rows else found.bad_rows
    unread = {bad.component for bad in file.bad_rows}
    unused = [name for name in found.without_component if name not in unread]
    ranked = [result | {"action": None} if is_implausible(result) else result for result in found.ranked]
    ranking = replace(found, ranked=ranked, bad_rows=bad_rows, without_component=unused)
    return Portfolio(
        **vars(ranking),
        account=account,
        notes=notes + ranking_notes(ranking),
        questions=questions,
        _source=source,
        _shared=shared,
        _file=file,
        _history=history,
    )


def read_history(source: Data, options: Options, progress: Progress, components: list[str]) -> Groups[LifeFile]:
    groups = read_life_groups(source, options, progress, components)
    if (unit := groups.time_unit) not in CONVERTIBLE:
        raise UnclearError(
            f"{source} is in {unit}, and a portfolio in hours; give the running hours in each with --hours-per-unit.",
            Question(f"The history is in {unit}. How many running hours is one of them?", "--hours-per-unit"),
        )
    return groups
