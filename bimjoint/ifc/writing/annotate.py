"""The annotated IFC: the model, with results as property sets, joints as groups and adopted screws as fasteners."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from bimjoint.geometry.space import cross, unit
from bimjoint.ifc.file.relations import JOINT_SET, MEMBER_SET, SCREW_SET, Relations
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.file.syntax import listed, real, string
from bimjoint.ifc.geometry.bodies import body_of
from bimjoint.ifc.writing.property_sets import (
    Property,
    joint_properties,
    member_properties,
    screw_properties,
    support_properties,
)
from bimjoint.ifc.writing.removal import copy_without, earlier_results
from bimjoint.ifc.writing.step import StepCopy, reference
from bimjoint.model.building import End
from bimjoint.model.joint import Screw
from bimjoint.model.results import JointResult, Results
from bimjoint.model.run import Run

_SI_UNITS = {
    "IfcLengthMeasure": ".LENGTHUNIT.,$,.METRE.",
    "IfcAreaMeasure": ".AREAUNIT.,$,.SQUARE_METRE.",
    "IfcPlaneAngleMeasure": ".PLANEANGLEUNIT.,$,.RADIAN.",
    "IfcForceMeasure": ".FORCEUNIT.,$,.NEWTON.",
    "IfcPressureMeasure": ".PRESSUREUNIT.,$,.PASCAL.",
}
# The unit type, and the powers of newton, metre and radian.
_DERIVED_UNITS = {
    "IfcTorqueMeasure": (".TORQUEUNIT.", (1, 1, 0)),
    "IfcLinearStiffnessMeasure": (".LINEARSTIFFNESSUNIT.", (1, -1, 0)),
    "IfcRotationalStiffnessMeasure": (".ROTATIONALSTIFFNESSUNIT.", (1, 1, -1)),
}


def write_annotated(model: IfcModel, run: Run, path: Path) -> None:
    """Write a copy of the model with the run's results in place of any earlier ones."""
    earlier = earlier_results(model.file)
    copy = copy_without(model, earlier)
    writer = _Annotator(copy, run.results)
    writer.add_members()
    groups = writer.add_joints()
    writer.add_screws()
    # What users attached to a joint's group stays with that joint.
    copy.successors = {old.id(): groups[old.GlobalId] for old in earlier if old.get_argument(0) in groups}
    copy.write(Path(path))


class _Annotator:
    def __init__(self, copy: StepCopy, results: Results) -> None:
        self.copy, self.results, self.units = copy, results, copy.model.units
        self.elements = {bar.key: key for key, bars in copy.model.bars.items() for bar in bars}
        self._properties: dict[Property, str] = {}
        self._measure = cache(self._measure_in_file)
        self._si_unit = cache(self._new_si_unit)
        self._screw_solid = cache(self._new_screw_solid)

    def add_members(self) -> None:
        joints: dict[str, list[tuple[End | None, JointResult]]] = defaultdict(list)
        for joint in self.results.joints:
            joints[joint.supported_key].append((joint.end, joint))
            joints[joint.host_key].append((joint.host_end, joint))
        by_element = defaultdict(list)
        for member in self.results.members:
            by_element[self.elements[member.key]].append(member)
        supports = defaultdict(list)
        for support in self.results.supports:
            supports[self.elements[support.member_key]].append(support)
        for key, bars in by_element.items():
            properties = member_properties(bars, [pair for bar in bars for pair in joints[bar.key]], self.results.rules)
            self._attach(MEMBER_SET, f"#{key}", bars[0].key, chain(properties, support_properties(supports[key])))

    def add_joints(self) -> dict[str, str]:
        """Returns the new groups by GlobalId."""
        copy, groups = self.copy, {}
        for joint in self.results.joints:
            summary = string(f"{joint.kind}, {joint.origin}, {joint.status}")
            group = copy.add("IfcGroup", f"{copy.root(joint.id)},{string(joint.id)},{summary},'{JOINT_SET}'")
            groups[copy.guid(joint.id)] = group
            members = listed(dict.fromkeys(map(self._element, (joint.host_key, joint.supported_key))))
            copy.add("IfcRelAssignsToGroup", f"{copy.root(f'members/{joint.id}')},$,$,{members},$,{group}")
            self._attach(JOINT_SET, group, joint.id, joint_properties(joint, self.results.rules))
        return groups

    def _element(self, key: str) -> str:
        if key in self.elements:
            return f"#{self.elements[key]}"
        return f"#{self.copy.model.stand_ins[key]}"

    def add_screws(self) -> None:
        adopted = {
            (screw.member, screw.entry_mm, screw.direction): (screw, joint, number)
            for joint in reversed(self.results.joints)
            for number, screw in enumerate(joint.screws)
            if not screw.modelled
        }
        if not adopted:
            return
        copy, relations, context = self.copy, Relations(self.copy.model), _body_context(self.copy.model)
        contents = defaultdict(list)
        for screw, joint, number in adopted.values():
            purpose = f"screw/{joint.id}/{number}"
            fastener = self._fastener(screw, purpose, context)
            self._attach(SCREW_SET, fastener, purpose, screw_properties(screw, joint))
            if container := relations.container(self.elements[screw.member]):
                contents[container].append(fastener)
        for container, fasteners in contents.items():
            root = copy.root(f"screws/{container.GlobalId}")
            copy.add("IfcRelContainedInSpatialStructure", f"{root},$,$,{listed(fasteners)},{reference(container)}")

    def _fastener(self, screw: Screw, purpose: str, context: Any) -> str:
        copy, along = self.copy, unit(np.array(screw.direction))
        across = unit(cross(along, np.eye(3)[abs(along).argmin()]))
        z, x = (copy.add("IfcDirection", listed(real(value, 12) for value in axis)) for axis in (along, across))
        axes = copy.add("IfcAxis2Placement3D", f"{copy.point(screw.entry_mm)},{z},{x}")
        solid = self._screw_solid(screw.diameter_mm, screw.length_mm)
        shape = copy.add("IfcShapeRepresentation", f"{reference(context)},'Body','SweptSolid',({solid})")
        return copy.named(
            "IfcMechanicalFastener",
            GlobalId=string(copy.guid(purpose)),
            OwnerHistory=copy.owner,
            Name=string(screw.product[:255]),
            ObjectType=string("Self-tapping screw"),
            ObjectPlacement=copy.add("IfcLocalPlacement", f"$,{axes}"),
            Representation=copy.add("IfcProductDefinitionShape", f"$,$,({shape})"),
            NominalDiameter=copy.length(screw.diameter_mm),
            NominalLength=copy.length(screw.length_mm),
            PredefinedType=".SCREW.",
        )

    def _new_screw_solid(self, diameter_mm: float, length_mm: float) -> str:
        copy = self.copy
        centre = copy.add("IfcAxis2Placement2D", f"{copy.point((0, 0))},$")
        profile = copy.add("IfcCircleProfileDef", f".AREA.,$,{centre},{copy.length(diameter_mm / 2)}")
        origin = copy.add("IfcAxis2Placement3D", f"{copy.point((0, 0, 0))},$,$")
        along = copy.add("IfcDirection", "(0.,0.,1.)")
        return copy.add("IfcExtrudedAreaSolid", f"{profile},{origin},{along},{copy.length(length_mm)}")

    def _attach(self, name: str, target: str, purpose: str, properties: Iterable[Property]) -> None:
        copy, known = self.copy, self._properties
        # Names are unique in a set; the first has the contract's meaning.
        unique = {one[0]: one for one in reversed([one for one in properties if _is_given(one[2])])}
        values = listed([known.get(one) or self._property(one) for one in reversed(unique.values())])
        own = copy.add("IfcPropertySet", f"{copy.root(f'{name}/{purpose}')},'{name}',$,{values}")
        copy.add("IfcRelDefinesByProperties", f"{copy.root(f'defines/{name}/{purpose}')},$,$,({target}),{own}")

    def _property(self, one: Property) -> str:
        name, measure, value = one
        stated_unit = "$"
        if isinstance(value, str):
            written = string(value if measure == "IfcText" else value[:255])
        elif measure == "IfcBoolean":
            written = ".T." if value else ".F."
        elif measure == "IfcInteger":
            written = str(value)
        else:
            size, stated_unit = self._measure(measure)
            written = real(value / size)
        entity = self.copy.add("IfcPropertySingleValue", f"'{name}',$,{measure.upper()}({written}),{stated_unit}")
        self._properties[one] = entity
        return entity

    def _measure_in_file(self, measure: str) -> tuple[float, str]:
        """The size of the measure's unit. Where the project assigns none, the property names the SI unit itself."""
        size = self.units.size(measure)
        if (measure not in _SI_UNITS and measure not in _DERIVED_UNITS) or self.units.of(measure):
            return size, "$"
        return size, self._si_unit(measure)

    def _new_si_unit(self, measure: str) -> str:
        if measure in _SI_UNITS:
            return self.copy.add("IfcSIUnit", f"*,{_SI_UNITS[measure]}")
        unit_type, powers = _DERIVED_UNITS[measure]
        bases = zip(("IfcForceMeasure", "IfcLengthMeasure", "IfcPlaneAngleMeasure"), powers, strict=True)
        parts = [self.copy.add("IfcDerivedUnitElement", f"{self._si_unit(base)},{n}") for base, n in bases if n]
        return self.copy.named("IfcDerivedUnit", Elements=listed(parts), UnitType=unit_type)


def _body_context(model: IfcModel) -> Any:
    return body_of(model.file.by_id(next(iter(model.bars)))).ContextOfItems


def _is_given(value: object) -> bool:
    return value is not None and (not isinstance(value, float) or math.isfinite(value))
