"""The remaining life of one component in service."""

from typing import Any

from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.field import FAILURE_LEVEL, NEW_LEVEL
from xlcbm.inputs.forecast import CERTAINTY
from xlcbm_udfs.data_ranges import Columns, one_column
from xlcbm_udfs.declaration import Example, Function, Rows, cell_range, scalar

POSITION = 75


def _remaining_life(behaviour: Behaviour, age: Rows, current_level: Rows, **settings: float) -> dict[str, Any]:
    from xlcbm.analysis.forecast.rul import remaining_life

    columns = Columns({"age": one_column(age, "age"), "current_level": one_column(current_level, "current_level")})
    if not len(columns.rows):
        raise InputError("age and current_level are blank; give at least one reading.")
    return vars(remaining_life(behaviour, columns.numbers("age"), columns.numbers("current_level"), **settings))


FUNCTIONS = (
    Function(
        name="CBM_REMAINING_LIFE",
        summary="The running time that one component has left, with an interval, from the model and its own readings.",
        takes=("behaviour",),
        arguments=(
            cell_range("age", "The component's running time at its reading; or a range, with one for each reading."),
            cell_range(
                "current_level",
                "Its reading, or a range of them: the sensor's if failure_level is given, otherwise a fraction of it.",
            ),
            *(scalar(item, optional=True) for item in (FAILURE_LEVEL, NEW_LEVEL, CERTAINTY)),
        ),
        results={
            "remaining_life": "The median time from the last reading to failure, if nothing is done.",
            "remaining_life_lower": "The lower end of its interval.",
            "remaining_life_upper": "The upper end of its interval.",
            "p_failure_before_pm": "The chance of failing before the next PM visit, if nothing is done.",
            "rule_forecast": "The remaining-life policy's one-line forecast, to compare with its horizons.",
        },
        compute=_remaining_life,
        examples=(
            Example(
                "60% worn after 1,500 hours. Read exactly, a straight path leaves no doubt.",
                {"age": [[1500]], "current_level": [[0.6]]},
            ),
        ),
        remarks="Put `reading_interval` and `reading_error` among the inputs, or the readings are taken as exact. "
        "The method is in [Forecast](forecast.md).",
    ),
)
