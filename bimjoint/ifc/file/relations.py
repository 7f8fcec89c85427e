"""What the file's relationships say about each element, gathered in one pass over each kind."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ifcopenshell import entity_instance

from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.file.words import names_material_property

PREFIX = "BimJoint_"
MEMBER_SET, JOINT_SET, SCREW_SET = OWN_SETS = (f"{PREFIX}Member", f"{PREFIX}Joint", f"{PREFIX}Screw")
"""The property sets that we write. Any other set with the prefix is the user's input."""

_SIMPLE_PROPERTIES = ("IfcPropertySingleValue", "IfcPropertyEnumeratedValue")

Value = str | float | bool
Properties = dict[str, dict[str, Value]]


class Material(NamedTuple):
    name: str
    remarks: tuple[str, ...] = ()
    """Its category and description, and those of its properties that name a species or a grade."""


def each(value: Any) -> tuple[Any, ...]:
    """An attribute that holds none, one or several entities, as a tuple."""
    if isinstance(value, entity_instance):
        return (value,) if value.id() else each(value.get_argument(0))
    return value if isinstance(value, tuple) and value and isinstance(value[0], entity_instance) else ()


def text(value: Any) -> str:
    return value.strip() if isinstance(value, str) else ""


class Relations:
    def __init__(self, model: IfcModel) -> None:
        self._model = model
        self.types = self._single("IfcRelDefinesByType", 4, 5)
        self.parents = self._single("IfcRelNests", 5, 4) | self._single("IfcRelAggregates", 5, 4)
        self._containers = self._single("IfcRelContainedInSpatialStructure", 4, 5)
        self._material_of = self._single("IfcRelAssociatesMaterial", 4, 5)
        self._sets = self._several("IfcRelDefinesByProperties")
        self._openings = self._several("IfcRelVoidsElement")
        self.projections = self._several("IfcRelProjectsElement")
        self.wholes = {parent.id() for parent in self.parents.values()}
        self._materials: dict[int, tuple[Material, ...]] = {}
        self._storeys: dict[int, str] = {}
        self._stated: dict[int, list[str]] = {}

    def _single(self, kind: str, source: int, target: int) -> dict[int, Any]:
        found = {}
        for relation in self._model.file.by_type(kind):
            if isinstance(value := relation.get_argument(target), entity_instance):
                for entity in each(relation.get_argument(source)):
                    found[entity.id()] = value
        return found

    def _several(self, kind: str) -> dict[int, list[Any]]:
        found: dict[int, list[Any]] = defaultdict(list)
        for relation in self._model.file.by_type(kind):
            values = each(relation.get_argument(5))
            for entity in each(relation.get_argument(4)):
                found[entity.id()] += values
        return dict(found)

    def lineage(self, key: int) -> Iterator[int]:
        """The entity id, and then those of the wholes that it is a part of."""
        seen = set()
        while key not in seen:
            yield key
            seen.add(key)
            if key in self.parents:
                key = self.parents[key].id()

    def openings(self, key: int) -> list[Any]:
        """An opening in a whole cuts each of its parts."""
        return [opening for whole in self.lineage(key) for opening in self._openings.get(whole, ())]

    def container(self, key: int) -> Any:
        return next((self._containers[at] for at in self.lineage(key) if at in self._containers), None)

    def storey(self, key: int) -> str:
        container = self.container(key)
        start = container.id() if container is not None else key
        if start not in self._storeys:
            places = map(self._model.file.by_id, self.lineage(start))
            self._storeys[start] = next((storey_name(at) for at in places if at.is_a("IfcBuildingStorey")), "")
        return self._storeys[start]

    def materials(self, key: int) -> tuple[Material, ...]:
        """The element's own, or else its type's, or else those of the whole that it is a part of."""
        for at in self.lineage(key):
            chosen = self._material_of.get(at)
            if chosen is None and at in self.types:
                chosen = self._material_of.get(self.types[at].id())
            if chosen is not None:
                if chosen.id() not in self._materials:
                    found = tuple(dict.fromkeys(map(self._material, _materials_in(chosen))))
                    self._materials[chosen.id()] = found
                found = self._materials[chosen.id()]
                # A layered wall's list does not say which of them one part is.
                return found if at == key or len(found) == 1 else ()
        return ()

    def _material(self, material: Any) -> Material:
        remarks = []
        if self._model.file.schema != "IFC2X3":
            remarks = [text(material.Category), text(material.Description)]
            for group in material.HasProperties:
                remarks += self._material_texts(group.Properties)
        return Material(text(material.Name), tuple(filter(None, remarks)))

    def property_sets(self, key: int) -> list[tuple[str, Any]]:
        """The element's type's sets and then its own, with their names."""
        inherited = each(self.types[key].HasPropertySets) if key in self.types else ()
        sets = (*inherited, *self._sets.get(key, ()))
        return [(text(found.get_argument(2)), found) for found in sets if found.is_a() == "IfcPropertySet"]

    def is_own_screw(self, key: int) -> bool:
        return any(name == SCREW_SET for name, _ in self.property_sets(key))

    def declared(self, key: int) -> Properties:
        """The user's input sets. Measures are in mm, kN, MPa and degrees."""
        found: Properties = {}
        for name, entity in self.property_sets(key):
            if name not in OWN_SETS and name.casefold().startswith(PREFIX.casefold()):
                found.setdefault(name, {}).update(self._read(entity.get_argument(4), bool))
        return found

    def stated_materials(self, key: int) -> list[str]:
        """The values of the properties that name a material or a grade. Our own results are not evidence."""
        texts = []
        for name, entity in reversed(self.property_sets(key)):
            if (number := entity.id()) not in self._stated:
                self._stated[number] = [] if name in OWN_SETS else self._material_texts(entity.get_argument(4))
            texts += self._stated[number]
        return texts

    def standard_property(self, key: int, name: str) -> Value | None:
        """The value of a property in any `Pset_` set."""
        sets = (entity for set_name, entity in reversed(self.property_sets(key)) if set_name.startswith("Pset_"))
        return next((value for one in sets for value in self._read(one.get_argument(4), name.__eq__).values()), None)

    def _material_texts(self, properties: Any) -> list[str]:
        return [value for value in self._read(properties, names_material_property).values() if isinstance(value, str)]

    def _read(self, properties: Any, wanted: Callable[[str], bool]) -> dict[str, Value]:
        values: dict[str, Value] = {}
        for entity in each(properties):
            name = text(entity.get_argument(0))
            if not wanted(name) or (kind := entity.is_a()) not in _SIMPLE_PROPERTIES:
                continue
            typed = entity.get_argument(2)
            if isinstance(typed, tuple):
                typed = typed[0] if len(typed) == 1 else None
            value = None if typed is None else typed.get_argument(0)
            if isinstance(value, str | bool):
                values[name] = value
            elif isinstance(value, int | float):
                unit = entity.get_argument(3) if kind == "IfcPropertySingleValue" else None
                values[name] = value * self._model.units.size(typed.is_a(), unit)
        return values


def storey_name(storey: Any) -> str:
    return text(storey.Name) or text(storey.LongName) or storey.GlobalId


_HOLDERS = {
    "IfcMaterialLayerSetUsage": "ForLayerSet",
    "IfcMaterialProfileSetUsage": "ForProfileSet",
    "IfcMaterialLayerSet": "MaterialLayers",
    "IfcMaterialProfileSet": "MaterialProfiles",
    "IfcMaterialConstituentSet": "MaterialConstituents",
    "IfcMaterialList": "Materials",
    "IfcMaterialLayer": "Material",
    "IfcMaterialProfile": "Material",
    "IfcMaterialConstituent": "Material",
}


def _materials_in(entity: Any) -> list[Any]:
    if entity.is_a("IfcMaterial"):
        return [entity]
    holder = next((attribute for kind, attribute in _HOLDERS.items() if entity.is_a(kind)), None)
    return [found for part in each(getattr(entity, holder) if holder else None) for found in _materials_in(part)]
