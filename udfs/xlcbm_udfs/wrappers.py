"""The VBA that is written from the declarations: a wrapper for each function, and its help."""

import re
from importlib.resources import files

from xlcbm_udfs.catalogue import by_name, declared
from xlcbm_udfs.declaration import Function


def source(name: str) -> str:
    """A file of the vba folder."""
    return files("xlcbm_udfs").joinpath("vba", name).read_text(encoding="ascii")


def literal(text: str) -> str:
    """A VBA expression for `text`, in ASCII, since a module's code page depends on the computer."""
    pieces = []
    for plain, other in re.findall(r"([ -~]+)|([^ -~]+)", text):
        units = other.encode("utf-16-be", "surrogatepass")
        codes = [int.from_bytes(units[at : at + 2]) for at in range(0, len(units), 2)]
        pieces += ['"' + plain.replace('"', '""') + '"'] if plain else [f"ChrW({code})" for code in codes]
    # A line holds 1,023 characters.
    lines = [" & ".join(pieces[at : at + 20]) for at in range(0, len(pieces), 20)]
    return " & _\n        ".join(lines) or '""'


def constant(name: str, text: str) -> str:
    """A function, because a VBA constant cannot call ChrW."""
    return f"Public Function {name}() As String\n    {name} = {literal(text)}\nEnd Function\n"


def functions_module() -> str:
    return "\n".join(["Option Explicit\n", *(_wrapper(name, function) for name, function in by_name().items())])


def _wrapper(name: str, function: Function) -> str:
    # All are optional, so that a call with nothing can show how to call, and one with too little what is missing.
    names = [argument.name for argument in function.signature]
    return (
        f"Public Function {name}({', '.join(f'Optional {one}' for one in names)}) As Variant\n"
        f'    {name} = CallFunction("{name}", Array({", ".join(names)}))\n'
        "End Function\n"
    )


def help_module() -> str:
    calls = "".join(f"    Describe_{name}\n" for name in by_name())
    return "\n".join(
        [
            "Option Explicit\nOption Private Module\n",
            constant("FunctionList", ", ".join(function.name for function in declared())),
            "#If Not Mac Then",
            f"Public Sub DescribeFunctions()\n{calls}End Sub\n",
            *(_description(name, function) for name, function in by_name().items()),
            "#End If\n",
        ]
    )


def _description(name: str, function: Function) -> str:
    texts = function.argument_help()
    return (
        f"Private Sub Describe_{name}()\n    Dim texts(1 To {len(texts)}) As String\n\n"
        + "".join(f"    texts({place}) = {literal(text)}\n" for place, text in enumerate(texts, 1))
        + f"""    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!{name}", Category:="xlcbm", _\n"""
        + f"        ArgumentDescriptions:=texts, Description:={literal(function.summary)}\nEnd Sub\n"
    )
