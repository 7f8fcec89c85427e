"""The values of properties, of every kind that the schemas have."""

from collections.abc import Callable, Iterator
from typing import Any

from ifcopenshell import entity_instance

from bimjoint.ifc.file.attributes import attribute, each, text
from bimjoint.ifc.file.units import ModelUnits

Value = str | float | bool

_DEEPEST = 8


def read_properties(properties: Any, wanted: Callable[[str], bool], units: ModelUnits) -> dict[str, Value]:
    """The properties with a `wanted` name. Measures are in our units.

    Several values become one text, so that whoever expects a number refuses them instead of taking one.
    """
    found: dict[str, Value] = {}
    for entity in _simple(properties, 0):
        if wanted(name := text(entity.get_argument(0))) and (values := _values(entity, units)):
            found[name] = values[0] if len(set(values)) == 1 else ", ".join(map(str, values))
    return found


def _simple(properties: Any, depth: int) -> Iterator[Any]:
    for entity in each(properties):
        if entity.is_a() != "IfcComplexProperty":
            yield entity
        elif depth < _DEEPEST:
            yield from _simple(entity.get_argument(3), depth + 1)


def _values(entity: Any, units: ModelUnits) -> list[Value]:
    unit = attribute(entity, "Unit")
    match entity.is_a():
        case "IfcPropertySingleValue":
            typed = [entity.get_argument(2)]
        case "IfcPropertyListValue":
            typed = entity.get_argument(2)
        case "IfcPropertyEnumeratedValue":
            typed, unit = entity.get_argument(2), attribute(entity.get_argument(3), "Unit")
        case "IfcPropertyBoundedValue":
            nominal = attribute(entity, "SetPointValue")
            typed = [entity.get_argument(3), entity.get_argument(2)] if nominal is None else [nominal]
        case "IfcPropertyTableValue":
            typed, unit = entity.get_argument(3), attribute(entity, "DefinedUnit")
        case "IfcPropertyReferenceValue":
            typed = [attribute(entity.get_argument(3), "Name")]
        case _:
            typed = []
    values = (_value(one, unit, units) for one in (typed if isinstance(typed, tuple | list) else [typed]))
    return [value for value in values if value is not None]


def _value(typed: Any, unit: Any, units: ModelUnits) -> Value | None:
    wrapped = isinstance(typed, entity_instance) and not typed.id()
    value, measure = (typed.get_argument(0), typed.is_a()) if wrapped else (typed, "")
    if isinstance(value, str | bool):
        return None if measure == "IfcLogical" and value == "UNKNOWN" else value
    return value * units.size(measure, unit) if isinstance(value, int | float) else None
