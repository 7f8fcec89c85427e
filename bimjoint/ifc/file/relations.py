"""What the file's relationships say about each element, gathered in one pass over each kind."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from ifcopenshell import entity_instance

from bimjoint.ifc.file.attributes import attribute, each, text
from bimjoint.ifc.file.materials import AIR, Material, MaterialLayer, MaterialReader
from bimjoint.ifc.file.properties import Value, read_properties
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.file.words import names_material_property, names_variety_property, squeezed, truth_of, variety_stated

PREFIX = "BimJoint_"
MEMBER_SET, JOINT_SET, SCREW_SET = OWN_SETS = (f"{PREFIX}Member", f"{PREFIX}Joint", f"{PREFIX}Screw")
"""The property sets that we write. Any other set with the prefix is the user's input."""

Properties = dict[str, dict[str, Value]]

_FLAGS = ("loadbearing", "isexternal")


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
        self._materials = MaterialReader(model)
        self._named_sets: dict[int, list[tuple[str, Any]]] = {}
        self._flags: dict[int, dict[str, Value]] = {}
        self._unclear: dict[int, str] = {}
        self._storeys: dict[int, str] = {}
        self._varieties: dict[int, list[str]] = {}
        self._stated: dict[int, list[str]] = {}

    def _single(self, kind: str, source: int, target: int) -> dict[int, Any]:
        found = {}
        for relation in self._model.file.by_type(kind):
            if isinstance(value := relation.get_argument(target), entity_instance) and value.id():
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

    def wholes_of(self, element: Any) -> list[Any]:
        """The elements that it is a part of, the nearest first."""
        if element.id() not in self.parents:
            return []
        wholes = map(self._model.file.by_id, list(self.lineage(element.id()))[1:])
        return [whole for whole in wholes if whole.is_a("IfcElement")]

    def predefined_type(self, element: Any) -> str:
        """Its own or its type's, in capitals; where that is USERDEFINED, what the user defined."""
        for holder in (element, self.types.get(element.id())):
            stated = text(attribute(holder, "PredefinedType") or attribute(holder, "ShapeType"))
            if stated == "USERDEFINED":
                return text(attribute(holder, "ObjectType") or attribute(holder, "ElementType")).upper() or stated
            if stated and stated != "NOTDEFINED":
                return stated
        return ""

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

    def layers(self, key: int) -> tuple[MaterialLayer, ...]:
        """The element's own, or else its type's, or else those of the whole that it is a part of."""
        for at in self.lineage(key):
            if (chosen := self._assigned(at)) is not None:
                found = self._materials.layers(chosen)
                # A layered wall's list does not say which of them one part is.
                return found if at == key or len({layer.material for layer in found}) == 1 else ()
        return ()

    def material_names(self) -> list[str]:
        return [text(material.get_argument(0)) for material in self._model.file.by_type("IfcMaterial")]

    def has_material(self, key: int) -> bool:
        """Of its own or its type's, not its whole's."""
        return self._assigned(key) is not None

    def _assigned(self, key: int) -> Any:
        chosen = self._material_of.get(key)
        return self._material_of.get(self.types[key].id()) if chosen is None and key in self.types else chosen

    def materials(self, key: int) -> tuple[Material, ...]:
        found = dict.fromkeys(layer.material for layer in self.layers(key))
        return tuple(material for material in found if material is not AIR and material != Material(""))

    def property_sets(self, key: int) -> list[tuple[str, Any]]:
        """The element's type's sets and then its own, with their names."""
        if key not in self._named_sets:
            sets = (*each(attribute(self.types.get(key), "HasPropertySets")), *self._sets.get(key, ()))
            self._named_sets[key] = [(text(one.get_argument(2)), one) for one in sets if one.is_a() == "IfcPropertySet"]
        return self._named_sets[key]

    def lengths_mm(self, key: int) -> list[float]:
        """The element's `Length` quantities."""
        sets = (one for one in self._sets.get(key, ()) if one.is_a() == "IfcElementQuantity")
        named = (one for each_set in sets for one in each(each_set.get_argument(5)) if one.get_argument(0) == "Length")
        stated = ((attribute(one, "LengthValue"), attribute(one, "Unit")) for one in named)
        size = self._model.units.size
        return [
            value * size("IfcLengthMeasure", unit) for value, unit in stated if isinstance(value, float) and value > 0
        ]

    def connections(self, is_hardware: Callable[[Any], bool]) -> Iterator[tuple[list[Any], list[Any]]]:
        """The elements that the model says are joined by hardware, and that hardware."""
        attached: dict[Any, list[Any]] = defaultdict(list)
        for relation in self._model.file.by_type("IfcRelConnectsElements"):
            pair = [*each(relation.RelatingElement), *each(relation.RelatedElement)]
            if realizing := [one for one in each(attribute(relation, "RealizingElements")) if is_hardware(one)]:
                yield pair, realizing
            for one, other in zip(pair, pair[::-1], strict=True):
                if is_hardware(one):
                    attached[one].append(other)
        yield from ((elements, [hardware]) for hardware, elements in attached.items())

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

    def stated_varieties(self, key: int) -> list[str]:
        """The species, treatment, product or grade that its properties give."""
        found = []
        for name, entity in self.property_sets(key):
            if (number := entity.id()) not in self._varieties:
                read = {} if name in OWN_SETS else self._read(entity.get_argument(4), names_variety_property)
                self._varieties[number] = list(filter(None, map(variety_stated, read, read.values())))
            found += self._varieties[number]
        return found

    def standard_property(self, key: int, name: str) -> Value | None:
        """The value of a property in any `Pset_` set."""
        sets = (entity for set_name, entity in reversed(self.property_sets(key)) if set_name.startswith("Pset_"))
        return next((value for one in sets for value in self._read(one.get_argument(4), name.__eq__).values()), None)

    def flag(self, element: Any, name: str, inherited: bool = True) -> bool | None:
        """`LoadBearing` or `IsExternal`: the element's own, or else that of the whole that it is a part of."""
        for holder in (element, *(self.wholes_of(element) if inherited else ())):
            sets = self.property_sets(holder.id())[::-1]
            for _, entity in sorted(sets, key=lambda pair: not pair[0].startswith("Pset_")):
                if entity.id() not in self._flags:
                    found = self._read(entity.get_argument(4), lambda name: squeezed(name) in _FLAGS)
                    self._flags[entity.id()] = {squeezed(key): value for key, value in found.items()}
                if (value := self._flags[entity.id()].get(name.lower(), "")) == "":
                    continue
                if (truth := truth_of(value)) is not None:
                    return truth
                self._unclear[holder.id()] = f"{name} = '{value}' on '{text(holder.get_argument(2)) or holder.is_a()}'"
        return None

    def warnings(self, where: str = "") -> list[str]:
        """About the flags that have been asked for."""
        if not self._unclear:
            return []
        return [
            f"{len(self._unclear)} element(s){where} have a property that is neither true nor false, and is not used: "
            f"such as {min(self._unclear.values())}."
        ]

    def _material_texts(self, properties: Any) -> list[str]:
        return [value for value in self._read(properties, names_material_property).values() if isinstance(value, str)]

    def _read(self, properties: Any, wanted: Callable[[str], bool]) -> dict[str, Value]:
        return read_properties(properties, wanted, self._model.units)


def storey_name(storey: Any) -> str:
    return text(storey.Name) or text(storey.LongName) or storey.GlobalId
