"""Writes docs/functions.md from the declarations: python -m tools.function_reference"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from xlcbm.analysis.tables import CACHED
from xlcbm_udfs.calling import OMITTED, call
from xlcbm_udfs.catalogue import declared
from xlcbm_udfs.cells import as_rows
from xlcbm_udfs.declaration import Function
from xlcbm_udfs.examples import example_arguments, formula_text

PAGE = Path(__file__).parents[1] / "docs" / "functions.md"

INTRODUCTION = """# Worksheet functions

They work in any workbook with the [add-in](add-in.md), in Excel for Windows and in LibreOffice. None has been run in
Excel itself; that page says [what has been run](add-in.md#what-has-been-run). The Functions sheet of a live workbook
holds the examples below.

{index}
## Calling them

```
=CBM_OPTIMISE()                                           how to call it
=CBM_OPTIMISE(A1:B8)                                      every result, beside its name
=CBM_OPTIMISE(A1:B8,"saving")                             one number
=CBM_OPTIMISE(2000,1.5,1000,2000,150,200,100,500,"saving")
```

**Inputs as a range.** Two columns hold names and values, in any order. A name is that of an [input](inputs.md), or its
label on the Calculator. Headings and empty rows are passed over; an unknown name with a value is refused. The
function's own arguments follow the range directly, or stay in their own boxes of the Function Wizard. Those that are
single values, such as the thresholds, may be rows of the range instead. In a calculator, write `inputs_in_use`: it
follows the behaviour picked from the library, where `calculator_inputs` holds only the typed cells.

**Inputs one by one.** The usual inputs come first. `life`, `degradation`, `pm_timing` and the inputs of other
degradation models come last, after `result`. Leave out, or leave blank, those that the degradation does not take:

```
=CBM_OPTIMISE(,,1000,2000,150,200,100,500,"saving",,"gamma",,,2000,0.25)
```

**Results** spill with their names. `result` names one of them, for use inside a formula. Thresholds and savings are
fractions. In Excel 2019 and earlier, name a result, or select the cells first and press Ctrl+Shift+Enter.

**Failures** are error values, so IFERROR sees them. A blank cell, text, an error value or a number out of range is
never replaced by a default.

| `result` | a bad input gives |
|---|---|
| left out | `#VALUE!`, and in the next cell a sentence that names the argument |
| a result's name | `#VALUE!` alone |
| `"status"` | the sentence alone; `OK` if nothing is wrong |

**Speed.** The first call starts Python. The tables of the last {cached} failure behaviours are kept, so calls that
differ only in their costs are quick; see [benchmarks](benchmarks.md).
"""


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Any:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def constant(value: Any) -> str:
    """A range as an array constant."""
    cells = [[f'"{cell}"' if isinstance(cell, str) else f"{cell:g}" for cell in row] for row in as_rows(value)]
    return "{" + ";".join(map(",".join, cells)) + "}"


def example_lines(function: Function) -> Any:
    for example in function.examples:
        arguments = example_arguments(function, example)
        ranges = [
            one.name for one in function.arguments if one.is_range and arguments.get(one.name, OMITTED) is not OMITTED
        ]
        places = {"inputs": "inputs_in_use"} | {name: constant(arguments[name]) for name in ranges}
        line = f"={formula_text(function, arguments, places)}"
        if "result" in arguments:
            [[value]] = call(function, list(arguments.values()))
            line += f"    gives {value if isinstance(value, str) else format(value, '.4g')}"
        yield f"{example.note}\n\n```\n{line}\n```\n"


def section(function: Function) -> Any:
    also = "".join(f" Also spelt `{alias}`." for alias in function.aliases)
    parts = [f"## {function.name}\n", f"{function.summary}{also} {function.remarks}".strip() + "\n"]
    parts.append("```\n" + "\n".join(function.forms()) + "\n```\n")
    if function.arguments:
        parts.append(table(["argument", "meaning"], [[f"`{one.name}`", one.help] for one in function.arguments]))
    parts.append(table(["result", "meaning"], [[f"`{name}`", text] for name, text in function.results.items()]))
    return "\n".join([*parts, *example_lines(function)])


def text() -> str:
    index = table(["function", "gives"], [[f"[{one.name}](#{one.name.lower()})", one.summary] for one in declared()])
    return "\n".join([INTRODUCTION.format(index=index, cached=CACHED), *map(section, declared())])


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
