"""Materials, from each way in which the schemas assign them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from bimjoint.ifc.file.attributes import attribute, each, text
from bimjoint.ifc.file.properties import Value, read_properties
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.file.words import names_density, names_material_property


class Material(NamedTuple):
    name: str
    remarks: tuple[str, ...] = ()
    """Its category, description and classification, and those of its properties that name a species or a grade."""
    density_kg_m3: float | None = None


class MaterialLayer(NamedTuple):
    """One material of an element: a layer, a constituent, a profile or an entry of a list."""

    material: Material
    thickness_mm: float | None = None
    fraction: float | None = None
    """A constituent's share of the whole."""


AIR = Material("Air", density_kg_m3=0.0)
# From the lightest insulation to lead. Anything else is a placeholder, or in another unit than the file says.
_DENSITIES_KG_M3 = (5.0, 12_000.0)
_SETS = ("ForLayerSet", "ForProfileSet", "MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials")


class MaterialReader:
    def __init__(self, model: IfcModel) -> None:
        self._units = model.units
        self._layers: dict[int, tuple[MaterialLayer, ...]] = {}
        self._groups: dict[int, list[Any]] = defaultdict(list)
        for kind in ("IfcMaterialProperties", "IfcMaterialClassificationRelationship"):
            for group in model.file.by_type(kind):
                for owner in each(attribute(group, "Material") or attribute(group, "ClassifiedMaterial")):
                    self._groups[owner.id()].append(group)

    def layers(self, assigned: Any) -> tuple[MaterialLayer, ...]:
        """Of an IfcMaterialSelect."""
        if assigned.id() not in self._layers:
            self._layers[assigned.id()] = tuple(self._layers_in(assigned, ()))
        return self._layers[assigned.id()]

    def _layers_in(self, entity: Any, wholes: tuple[Any, ...]) -> Iterator[MaterialLayer]:
        if entity in wholes:
            return
        if entity.is_a("IfcMaterial"):
            yield MaterialLayer(self._material(entity, *wholes))
        elif "Material" in entity.get_attribute_names():
            material, thickness = attribute(entity, "Material"), _number(attribute(entity, "LayerThickness"))
            if attribute(entity, "IsVentilated") is True and material is None:
                found = AIR
            else:
                found = self._material(material, entity, *wholes)
            yield MaterialLayer(found, thickness and thickness * self._units.mm, _number(attribute(entity, "Fraction")))
        else:
            for part in (part for name in _SETS for part in each(attribute(entity, name))):
                yield from self._layers_in(part, (entity, *wholes))

    def _material(self, material: Any, *holders: Any) -> Material:
        """Since IFC4, the layer, profile or set that holds a material may have properties too."""
        remarks = [text(attribute(material, name)) for name in ("Category", "Description")]
        densities: list[Value] = []
        for group in (group for owner in each((material, *holders)) for group in self._groups.get(owner.id(), ())):
            properties = attribute(group, "Properties") or attribute(group, "ExtendedProperties")
            named = read_properties(properties, names_material_property, self._units).values()
            remarks += [value for value in named if isinstance(value, str)]
            remarks += [text(attribute(one, "Name")) for one in each(attribute(group, "MaterialClassifications"))]
            densities += read_properties(properties, names_density, self._units).values()
            if stated := _number(attribute(group, "MassDensity")):
                densities.append(stated * self._units.size("IfcMassDensityMeasure"))
        low, high = _DENSITIES_KG_M3
        density = next((value for value in densities if isinstance(value, float) and low <= value <= high), None)
        return Material(text(attribute(material, "Name")), tuple(filter(None, remarks)), density)


def _number(value: Any) -> float | None:
    return float(value) if isinstance(value, int | float) and value >= 0 else None
