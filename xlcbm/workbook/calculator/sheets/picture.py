"""The picture of the policy: the wear of three components against age, and where the thresholds replace each."""

from statistics import NormalDist

from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.details import CURVE_ROWS, row_of
from xlcbm.workbook.calculator.sheets import sensor
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.charts import FONT, Chart, Plotted, axis
from xlcbm.workbook.common.page import Page, block, shift
from xlcbm.workbook.common.styles import AMBER, BLUE, FAINT, INK, NAVY, PURPLE, RED, TEAL
from xlcbm.workbook.common.units import words

# The share of components that wear out sooner.
_COMPONENTS = (("Quick", 0.2, PURPLE), ("Usual", 0.5, NAVY), ("Slow", 0.8, BLUE))
_THRESHOLDS = (("intervention", "Book an extra visit", AMBER), ("opportunistic", "Replace at next visit", TEAL))
_COLUMNS = {
    "component": "Component",
    "life": "Life, {time}",
    "opportunistic": "Flagged at",
    "intervention": "Extra visit booked at",
    "visit": "Next PM visit",
    "end": "Replaced at",
    "outcome": "How",
}
_PATH_STEPS, _CURVE_STEPS, _VISITS = 20, 24, 20
_FIRST_HIDDEN_ROW = 300


def write_steps(steps: Steps) -> None:
    steps.heading("The picture of the policy")
    steps.add("picture_straight", "ABS(bend)<tie_tolerance", "The paths do not bend", when="ready")
    steps.add("picture_lean", "weight_in_use*wear_life", "The forecast weight times the mean life, wM", when="ready")
    for which, _, _ in _THRESHOLDS:
        fraction = f"best_{which}"
        below = f"picture_{which}_step"
        steps.add(below, f"SUMPRODUCT(--(curve_levels<{fraction}))", "The curve's levels below it", when="ready")
        low, high = f"INDEX(curve_levels,{below})", f"INDEX(curve_levels,{below}+1)"
        on_curve = f"IF({below}=0,0,({below}-1+({fraction}-{low})/({high}-{low}))/curve_steps)"
        bent = f"IF(picture_straight,{fraction},LN(1+{fraction}*(EXP(bend)-1))/bend)"
        share = f"IF(curve_steps>0,{on_curve},{bent})"
        line = f"IF(by_level,{share},N({formulas.mark(fraction)}))"
        steps.add(f"picture_{which}", line, "The share of a life at the threshold, or the time", when="ready")
    steps.add("picture_span", "MAX(picture_life)", "The ages drawn", "hours", "ready")
    steps.add(
        "picture_stride",
        f"ROUNDUP(picture_span/used_pm_interval/{_VISITS},0)",
        "One PM visit in this many is drawn",
        when="ready",
    )

    top = steps.block("The wear curve, if there is one", ["Level at each step"], CURVE_ROWS)
    for step in range(CURVE_ROWS):
        level = f"INDEX(stored_details,{row_of(f'level {step}')},table_slot)"
        steps.page.result(shift(top, step), level, "general", when="table_ready")
    steps.page.define("curve_levels", block(top, CURVE_ROWS))

    top = steps.block("Three components that start at a PM visit", list(_COLUMNS.values()), len(_COMPONENTS))
    for down, (label, sooner, _) in enumerate(_COMPONENTS):
        at = {name: shift(top, down, right) for right, name in enumerate(_COLUMNS)}
        steps.page.put(at["component"], label)
        cells = {
            "life": _life(sooner),
            **{which: _acted_on(which, at["life"]) for which, _, _ in _THRESHOLDS},
            "visit": f"MAX(1,ROUNDUP({at['opportunistic']}/used_pm_interval,0))*used_pm_interval",
            "end": f"MIN({at['life']},{at['visit']},{at['intervention']}+used_preparation_time)",
            "outcome": f'IF({at["end"]}={at["life"]},"fails",'
            f'IF({at["end"]}={at["visit"]},"at a PM visit",'
            f'IF({at["visit"]}-{at["end"]}<=used_pm_tolerance,"at an early PM visit","at an extra visit")))',
        }
        for name, formula in cells.items():
            steps.page.result(at[name], formula, "hours")
    for right, name in enumerate(_COLUMNS):
        if name in ("life", "end", "outcome"):
            steps.page.define(f"picture_{name}", block(shift(top, 0, right), len(_COMPONENTS)))


def _life(share: float) -> str:
    """The age by which this share has worn out; for a random process, a lognormal approximation of it."""
    normal = round(NormalDist().inv_cdf(share), 6)
    return (
        f'IF(used_life="weibull",used_life_scale*(-LN(1-{share}))^(1/used_life_shape),'
        f'IF(used_life="lognormal",used_life_scale*EXP({normal}*used_life_shape),'
        f'IF(used_life="gamma",GAMMAINV({share},used_life_shape,used_life_scale),'
        f"used_wear_time*EXP({normal}*SQRT(used_wear_spread^2+N(used_unit_spread)^2)))))"
    )


def _acted_on(which: str, life: str) -> str:
    """The age of the first reading past a threshold, on a path without noise."""
    line = f"picture_{which}"
    # The forecast equals the horizon at the greater root of a quadratic in the age.
    slope, start = f"({life}-{line}-picture_lean)", f"(picture_lean-{line}*weight_in_use)"
    root = f"IF({start}<0,0,({slope}+SQRT({slope}^2+4*{life}*{start}))/2)"
    age = f"IF(by_level,{line}*{life},{root})"
    read = f"IF(N(used_reading_interval)>0,MAX(1,ROUNDUP({age}/used_reading_interval,0))*used_reading_interval,{age})"
    return f"IF(best_{which}=0,0,IF(best_{which}=1,{life},IF(by_age,{line},{read})))"


def _level(share: str) -> str:
    """The reading after the share of a life that a cell holds."""
    bent = f"IF(picture_straight,{share},(EXP(bend*{share})-1)/(EXP(bend)-1))"
    step = f"MIN(INT({share}*curve_steps),curve_steps-1)"
    low, high = f"INDEX(curve_levels,{step}+1)", f"INDEX(curve_levels,{step}+2)"
    return sensor.reading(f"IF(curve_steps>0,{low}+({share}*curve_steps-{step})*({high}-{low}),{bent})")


def _levels(plotted: Plotted, shares: list[str]) -> str:
    """A row of shares of a life, and under it their readings, which are returned."""
    first = plotted.values(shares).partition("!")[2].partition(":")[0]
    return plotted.values([_level(shift(first, 0, step)) for step in range(len(shares))])


def _threshold(which: str, age: str) -> str:
    """The share of its life past which a component of this age is acted on."""
    line = f"picture_{which}"
    forecast = f"MAX(0,({age}+picture_lean-{line}*weight_in_use)/({age}+picture_lean+{line}))"
    return f"IF(by_level,{line},IF(best_{which}=0,0,IF({line}=0,1,{forecast})))"


def place(page: Page, area: str, width: int, height: int) -> None:
    """The picture, with its title and x axis in the first and last rows of `area`, and this size between them."""
    plotted, no_lines = Plotted(page, _FIRST_HIDDEN_ROW), {"visible": False}
    chart = Chart(page, "", axis("", "General", min=0, major_gridlines=no_lines), axis(major_gridlines=no_lines))
    new, failed = sensor.reading("0"), sensor.reading("1")

    # One line runs up and down at each visit, and under the failure level between them.
    gap = "picture_stride*used_pm_interval"
    ages = [f"MIN({visit},INT(picture_span/({gap})))*{gap}" for visit in range(_VISITS + 1) for _ in range(3)]
    name = plotted.name('IF(picture_stride=1,"PM visits","One PM visit in "&picture_stride)')
    tops = [failed] * 3 + [failed, f"IF({gap}>picture_span,{failed},{new})", failed] * _VISITS
    chart.series(name, plotted.values(ages), plotted.values(tops), **_stroke(FAINT, 0.75))

    # The steps are shortest near new, where a horizon's curve bends most.
    ages = [f"picture_span*({step}/{_CURVE_STEPS})^2" for step in range(_CURVE_STEPS + 1)]
    for which, label, colour in reversed(_THRESHOLDS):
        fraction = f"best_{which}"
        left = f'IF(OR(NOT(by_forecast),{fraction}=0,{fraction}=1),""," left")'
        name = plotted.name(f'"{label}: "&IF({fraction}=1,"never",{sensor.mark_words(fraction)})&{left}')
        # An age is an upright line, and one that is never reached hides under the failure level.
        upright = f"AND(by_age,{fraction}<1)"
        across = plotted.values([f"IF({upright},MIN(picture_{which},picture_span),{age})" for age in ages])
        shares = [
            f"IF(by_age,IF({upright},{min(step, 1)},1),{_threshold(which, age)})" for step, age in enumerate(ages)
        ]
        chart.series(name, across, _levels(plotted, shares), **_stroke(colour, 1.75, "dash"))
    name = plotted.name(f'"Failure: "&{sensor.level_words("1")}')
    chart.series(name, plotted.values(["0", "picture_span"]), plotted.values([failed] * 2), **_stroke(RED, 1.75))

    unlisted = []
    for index, (label, _, colour) in enumerate(_COMPONENTS, 1):
        life, end = f"INDEX(picture_life,{index})", f"INDEX(picture_end,{index})"
        name = plotted.name(f'"{label} one: "&INDEX(picture_outcome,{index})')
        for until, look in ((life, _stroke(colour, 1, "round_dot")), (end, _stroke(colour, 2))):
            ages = [f"{until}*{step}/{_PATH_STEPS}" for step in range(_PATH_STEPS + 1)]
            chart.series(name, plotted.values(ages), _levels(plotted, [f"{age}/{life}" for age in ages]), **look)
        unlisted.append(len(chart.chart.series) - 2)
    ends = [(f"INDEX(picture_end,{index + 1})", f"INDEX(picture_life,{index + 1})") for index in range(3)]
    levels = _levels(plotted, [f"{end}/{life}" for end, life in ends])
    chart.points("Replaced", plotted.values([end for end, _ in ends]), levels, INK, size=7)

    chart.chart.set_legend({"position": "right", "font": FONT, "delete_series": unlisted})
    chart.place_captioned(
        area,
        width,
        height,
        'level_caption&": three components, and when each is replaced"',
        words("Age, {time}"),
        "Wear against age for a quick, a usual and a slow component, with the thresholds and the PM visits",
    )


def _stroke(colour: str, width: float, dash: str = "solid") -> dict[str, object]:
    return {"line": {"color": colour, "width": width, "dash_type": dash}, "marker": {"type": "none"}}
