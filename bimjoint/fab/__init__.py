"""From a checked model to what a joinery shop runs.

These names load cadquery, which takes seconds, so each is imported when it is first used: a check needs only `easing`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bimjoint.fab.building import build_parts
    from bimjoint.fab.output import write_fabrication

__all__ = ["build_parts", "write_fabrication"]
_MODULES = {"build_parts": "building", "write_fabrication": "output"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
