"""Find, check and machine the timber joints of an IFC building model.

The names below and those of `bimjoint.calc` are the public API; every other module may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bimjoint.api import InputError, Options, Results, check, fabricate, read_results, solids

__version__ = "0.1.0"
__all__ = ["InputError", "Options", "Results", "check", "fabricate", "read_results", "solids"]


def __getattr__(name: str) -> object:
    # On first use, so that the calculators and `--help` do not wait for ifcopenshell.
    if name in __all__:
        return getattr(import_module("bimjoint.api"), name)
    raise AttributeError(f"module 'bimjoint' has no attribute {name!r}")
