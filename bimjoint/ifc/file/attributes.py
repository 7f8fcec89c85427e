"""Attributes whose kind or presence differs between schemas and exporters."""

from typing import Any

from ifcopenshell import entity_instance


def each(value: Any) -> tuple[Any, ...]:
    """An attribute that holds none, one or several entities, as a tuple."""
    if isinstance(value, entity_instance):
        return (value,) if value.id() else each(value.get_argument(0))
    return tuple(one for one in value if isinstance(one, entity_instance)) if isinstance(value, tuple) else ()


def text(value: Any) -> str:
    return value.strip() if isinstance(value, str) else ""


_POSITIONS: dict[tuple[str, str], int | None] = {}


def attribute(entity: Any, name: str) -> Any:
    """None where there is no entity, or its class has no such attribute in this schema."""
    if not isinstance(entity, entity_instance):
        return None
    if (key := (entity.is_a(True), name)) not in _POSITIONS:
        names = entity.get_attribute_names()
        _POSITIONS[key] = names.index(name) if name in names else None
    position = _POSITIONS[key]
    return None if position is None else entity.get_argument(position)


def is_any(entity: Any, classes: tuple[str, ...]) -> bool:
    return any(map(entity.is_a, classes))
