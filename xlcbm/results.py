"""What results share: a short repr, and a way into and out of pandas, which is optional."""

from typing import Any, TypeVar

from xlcbm.errors import XlcbmError
from xlcbm.words import counted

Row = TypeVar("Row")


def brief(result: object, *names: str, **values: object) -> str:
    """A repr with only the answer: the attributes that are named, and then `values`. A None is left out."""
    shown = {name: getattr(result, name) for name in names} | values
    parts = [f"{name}={_short(value)}" for name, value in shown.items() if value is not None]
    return f"{type(result).__name__}({', '.join(parts)})"


def _short(value: object) -> str:
    return f"{value:.5g}" if isinstance(value, float) else repr(value)


def frame(table: Any) -> Any:
    """A pandas DataFrame of columns by name, or of a list of rows."""
    try:
        import pandas
    except ImportError:
        raise XlcbmError("to_frame needs pandas; install it with: pip install pandas") from None
    return pandas.DataFrame(table)


def is_frame(table: object) -> bool:
    return hasattr(table, "itertuples")


def frame_rows(table: Any) -> list[list[Any]]:
    """A DataFrame's titles, and then its rows. An index that has a name counts as a column."""
    if named := [name for name in table.index.names if name is not None and name not in table.columns]:
        table = table.reset_index(named)
    return [list(table.columns), *map(list, table.itertuples(index=False, name=None))]


def is_missing(value: object) -> bool:
    """None, NaN, and pandas' NA and NaT."""
    try:
        return value is None or bool(value != value)
    except TypeError:  # NA is neither true nor false.
        return True


class Rows(list[Row]):
    """A list of results that make a table."""

    def __repr__(self) -> str:
        ends = self if len(self) <= 2 else [self[0], self[-1]]
        return f"{counted(len(self), 'row')}: {' ... '.join(map(repr, ends))}"

    def to_frame(self) -> Any:
        """A pandas DataFrame, with a row for each result."""
        return frame([_flat(row) for row in self])


def _flat(result: object) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name, value in vars(result).items():
        columns |= _flat(value) if hasattr(value, "__dataclass_fields__") else {name: value}
    return columns
