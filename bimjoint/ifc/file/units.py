"""The file's units."""

import math
from typing import Any

import ifcopenshell
from ifcopenshell.util.unit import get_prefix_multiplier

_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
# A measure's unit type, and what one SI unit is in ours: mm, kN, kNm, MPa, degrees.
_MEASURES = {
    "IfcLengthMeasure": ("LENGTHUNIT", 1e3),
    "IfcPositiveLengthMeasure": ("LENGTHUNIT", 1e3),
    "IfcNonNegativeLengthMeasure": ("LENGTHUNIT", 1e3),
    "IfcAreaMeasure": ("AREAUNIT", 1e6),
    "IfcPlaneAngleMeasure": ("PLANEANGLEUNIT", 180 / math.pi),
    "IfcPositivePlaneAngleMeasure": ("PLANEANGLEUNIT", 180 / math.pi),
    "IfcForceMeasure": ("FORCEUNIT", 1e-3),
    "IfcTorqueMeasure": ("TORQUEUNIT", 1e-3),
    "IfcMassDensityMeasure": ("MASSDENSITYUNIT", 1.0),
    "IfcPressureMeasure": ("PRESSUREUNIT", 1e-6),
    "IfcModulusOfElasticityMeasure": ("MODULUSOFELASTICITYUNIT", 1e-6),
    "IfcLinearStiffnessMeasure": ("LINEARSTIFFNESSUNIT", 1e-6),
    "IfcRotationalStiffnessMeasure": ("ROTATIONALSTIFFNESSUNIT", 1e-3),
}


def si_size(unit: Any) -> float:
    """How many SI units one of this unit is."""
    if unit.is_a("IfcSIUnit"):
        size = get_prefix_multiplier(unit.Prefix) ** _POWERS.get(unit.Name, 1)
        return size / 1000 if unit.Name == "GRAM" else size
    if unit.is_a("IfcConversionBasedUnit"):
        factor = unit.ConversionFactor
        return factor.ValueComponent.wrappedValue * si_size(factor.UnitComponent)
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(si_size(part.Unit) ** part.Exponent for part in unit.Elements)
    return 1.0


class ModelUnits:
    """The project's units. Where it assigns none to a measure, the SI unit holds."""

    def __init__(self, file: ifcopenshell.file) -> None:
        projects = file.by_type("IfcProject")
        assignment = projects[0].UnitsInContext if projects else None
        units = [unit for unit in (assignment.Units if assignment else ()) if not unit.is_a("IfcMonetaryUnit")]
        self.assigned: dict[str, Any] = {unit.UnitType: unit for unit in reversed(units)}
        self.mm = self.size("IfcLengthMeasure")
        if not 1e-6 < self.mm < 1e7:
            raise ArithmeticError(f"a length unit of {self.mm} mm")
        self.radians = math.radians(self.size("IfcPlaneAngleMeasure"))

    def of(self, measure: str) -> Any:
        """The unit that the project assigns to a measure, or None."""
        return self.assigned.get(_MEASURES[measure][0])

    def size(self, measure: str, unit: Any = None) -> float:
        """One unit of a measure in mm, mm², kN, kNm, MPa, degrees, kg/m³, kN/mm or kNm/rad; 1 for a number."""
        if measure not in _MEASURES:
            return 1.0
        unit = unit or self.of(measure)
        return (si_size(unit) if unit else 1.0) * _MEASURES[measure][1]
