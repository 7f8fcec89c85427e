"""Looking into the settings' types, so that reading and writing a project file follow them as they grow."""

import types
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo


def plain_types(annotation: Any) -> list[Any]:
    """The types that an annotation allows, without unions and constraints."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return plain_types(get_args(annotation)[0])
    if origin in (Union, types.UnionType):
        return [option for argument in get_args(annotation) for option in plain_types(argument)]
    return [annotation]


def is_section(option: Any) -> bool:
    return get_origin(option) is None and isinstance(option, type) and issubclass(option, BaseModel)


def repeated_section(field: FieldInfo) -> type[BaseModel] | None:
    """The type of a `[[table]]`."""
    items = [get_args(option)[0] for option in plain_types(field.annotation) if get_origin(option) is list]
    return next(filter(is_section, items), None)


def field_types(section: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in section.model_fields.items()}
