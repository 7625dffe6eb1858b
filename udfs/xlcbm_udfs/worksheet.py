"""The module that xlwings serves to Excel: one Python function for each declared name."""

from collections.abc import Callable
from inspect import Parameter, Signature
from typing import Any

import xlwings

from xlcbm_udfs.calling import OMITTED, call
from xlcbm_udfs.catalogue import by_name
from xlcbm_udfs.declaration import Function, Rows


def _served(name: str, function: Function) -> Callable[..., Rows]:
    names = [argument.name for argument in function.signature]
    signature = Signature([Parameter(one, Parameter.POSITIONAL_OR_KEYWORD, default=OMITTED) for one in names])

    def served(*arguments: Any, **keywords: Any) -> Rows:
        if keywords or len(arguments) > len(names):
            bound = signature.bind(*arguments, **keywords).arguments
            arguments = tuple(bound.get(one, OMITTED) for one in names)
        return call(function, arguments)

    served.__name__ = served.__qualname__ = name
    served.__doc__ = function.summary
    served.__signature__ = signature  # type: ignore[attr-defined]
    for one, text in zip(names, function.argument_help(), strict=True):
        # Without err_to_str, an error value would arrive as a blank.
        xlwings.arg(one, doc=text, ndim=2, err_to_str=True)(served)
    xlwings.func(category="xlcbm")(served)
    return served


globals().update({name: _served(name, function) for name, function in by_name().items()})
