"""Where a model lies on the map."""

import math

import numpy as np
from ifcopenshell.util import geolocation

from bimjoint.errors import InputError
from bimjoint.geometry.space import Array
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.file.units import si_size

_NAMED_UNITS_MM = {"METRE": 1000.0, "METER": 1000.0, "MILLIMETRE": 1.0, "MILLIMETER": 1.0, "FOOT": 304.8}


def map_conversion(model: IfcModel) -> Array | None:
    """The 4 × 4 matrix from the project's coordinates to the map's, both in mm; None if it states none."""
    try:
        return _conversion(model)
    except (AttributeError, TypeError, ValueError, LookupError, ArithmeticError, AssertionError) as error:
        raise InputError(f"{model.path.name} is damaged: its map conversion cannot be read.") from error


def _conversion(model: IfcModel) -> Array | None:
    stated = geolocation.get_helmert_transformation_parameters(model.file)
    if stated is None:
        return None
    mm, crs = model.units.mm, geolocation.get_crs(model.file) or {}
    unit = crs.get("MapUnit")
    map_mm = _NAMED_UNITS_MM.get(unit.upper()) if isinstance(unit, str) else unit and 1000 * si_size(unit)
    # Exporters disagree on whether the scale converts units. What is left of it is the projection's, close to 1.
    map_mm = map_mm or (mm if _near_one(stated.scale) else _nearest_unit(mm / stated.scale))
    scale = next(filter(_near_one, (stated.scale * map_mm / mm, stated.scale)), 1.0)
    angle = math.atan2(stated.xao, stated.xaa)
    matrix = np.eye(4)
    matrix[:2, :2] = ((math.cos(angle), -math.sin(angle)), (math.sin(angle), math.cos(angle)))
    matrix[:3, :3] *= scale * np.array([stated.factor_x, stated.factor_y, stated.factor_z])
    matrix[:3, 3] = np.array([stated.e, stated.n, stated.h]) * map_mm
    if np.allclose(matrix, np.eye(4)):
        return None
    if (world := geolocation.get_wcs(model.file)) is not None:
        world[:3, 3] *= mm
        matrix = matrix @ np.linalg.inv(world)
    return matrix


def _near_one(scale: float) -> bool:
    return abs(scale - 1) < 0.01


def _nearest_unit(size_mm: float) -> float:
    return next((unit for unit in _NAMED_UNITS_MM.values() if _near_one(size_mm / unit)), 1000.0)
