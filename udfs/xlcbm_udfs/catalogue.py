"""Every worksheet function, found in the modules of `xlcbm_udfs.functions`."""

import pkgutil
from functools import cache
from importlib import import_module

from xlcbm_udfs import functions
from xlcbm_udfs.declaration import Function


@cache
def declared() -> tuple[Function, ...]:
    """In the order of each module's POSITION."""
    modules = [
        import_module(f"{functions.__name__}.{found.name}") for found in pkgutil.iter_modules(functions.__path__)
    ]
    return tuple(function for module in sorted(modules, key=lambda one: one.POSITION) for function in module.FUNCTIONS)


def by_name() -> dict[str, Function]:
    """Under every name that Excel knows, other spellings included."""
    return {name: function for function in declared() for name in (function.name, *function.aliases)}
