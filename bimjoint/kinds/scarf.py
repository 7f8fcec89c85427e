"""A scarf: two members in line, whose ends are cut to pass each other."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np

from bimjoint.calc.joints.scarf import ScarfInput, check_scarf
from bimjoint.calc.result import Role
from bimjoint.geometry.faces import Faces
from bimjoint.geometry.solids import to_mesh
from bimjoint.geometry.space import Array, Frame, cross
from bimjoint.geometry.tolerances import FLUSH_MM, NOISE_MM
from bimjoint.kinds.base import Calculator, JointKind
from bimjoint.kinds.checking import Checker, Context
from bimjoint.kinds.spatial import spatial_checker
from bimjoint.measure.body import Body
from bimjoint.measure.encounter import Encounter
from bimjoint.measure.fit import pressed, shadow
from bimjoint.measure.tongue import tongue
from bimjoint.measure.wood import Wood
from bimjoint.model.geometry import Geometry, Stored
from bimjoint.model.joint import Joint, joint_id
from bimjoint.model.restraint import Restraint

_LEAST_LENGTH_RATIO = 0.25  # of the depth; less is a butt that was not cut quite square
_LEAST_AREA_MM2 = 100.0
_FACING = math.cos(math.radians(44.0))
_HOOKING = math.cos(math.radians(20.0))


@dataclass(frozen=True, kw_only=True)
class ScarfGeometry(Geometry):
    scarf_length_mm: Annotated[float, Stored("ScarfLength", "mm")]
    shape: Annotated[str, Stored("Shape")]
    """`tabled` if the halves hook into each other; else `splayed` or `halved`."""
    width_mm: Annotated[float, Stored("Width", "mm")]
    depth_mm: Annotated[float, Stored("Depth", "mm")]
    butt_area_mm2: Annotated[float, Stored("ButtArea", "mm2")]
    faces: dict[str, Any]
    """The further fields of `ScarfInput`: what bears in each direction."""


class _Contact(NamedTuple):
    """The host's faces that the supported member bears on when it is pushed one way."""

    area_mm2: float
    corners: Array
    tilt_deg: float
    """The steepest, against the push."""


class Scarf(JointKind):
    name = "scarf"
    sketch = "scarf"
    unmeasured_beside: ClassVar[dict[Role, tuple[str, ...]]] = {"host": (), "supported": ()}
    title = "Scarf"
    geometry = ScarfGeometry
    roles = ("Upper", "Lower")
    calculator = Calculator("scarf", ScarfInput, check_scarf, example="samples/scarf.toml")
    last_resort = "move the scarf over a support, or bolt it"

    def recognise(self, met: Encounter) -> Joint | None:
        if met.first.plain or met.second.plain or not met.parallel or not _in_line(met):
            return None
        gap_mm, overlap_mm = met.separation_mm
        if gap_mm > met.clearance_mm + NOISE_MM or overlap_mm > met.clearance_mm / 2:
            return None
        host, supported = met.lower_and_upper
        point, member = (met.lines.on_first + met.lines.on_second) / 2, host.member
        inwards = member.axis * (1 if (point - member.frame.origin) @ member.axis < member.length_mm / 2 else -1)
        up = member.frame.axes[2]
        frame = Frame(point, np.array([inwards, cross(up, inwards), up]))
        reach = met.lines.shared_length_mm + member.depth_mm
        return Joint(
            id=joint_id(member, supported.member),
            kind=self.name,
            origin="modelled",
            meeting="end_to_end",
            host=member,
            supported=supported.member,
            geometry=_Halves(host, supported, frame, met.lines.shared_length_mm, met.clearance_mm).geometry(),
            point_mm=point,
            end=supported.end_near(point, reach),
            host_end=host.end_near(point, reach),
            frame=frame,
        )

    def restraint(self, joint: Joint) -> Restraint:
        assert joint.frame is not None
        # The link acts whatever the shape, so a tension that the analysis finds is there to be held.
        return Restraint(checked=True, holds_side=True, holds_down=True, axes=joint.frame.axes)

    def checker(self, joint: Joint, context: Context) -> Checker | None:
        geometry = joint.geometry
        assert isinstance(geometry, ScarfGeometry)
        sizes = {name: getattr(geometry, name) for name in ("width_mm", "depth_mm", "butt_area_mm2")}
        return spatial_checker(joint, context, ScarfInput, check_scarf, sizes | geometry.faces)


def _in_line(met: Encounter) -> bool:
    a, b = met.first.member, met.second.member
    length, least = met.lines.shared_length_mm, min(a.width_mm, a.depth_mm, b.width_mm, b.depth_mm)
    long_enough = length > _LEAST_LENGTH_RATIO * min(a.depth_mm, b.depth_mm) + NOISE_MM
    inside = min(met.pair.overlaps_mm[1:3]) > 0.75 * least + NOISE_MM
    return long_enough and inside and length + NOISE_MM < min(a.length_mm, b.length_mm) * 0.75


class _Halves:
    """In the joint's frame: x runs into the host, from the middle of the scarf."""

    def __init__(self, host: Body, supported: Body, frame: Frame, length_mm: float, clearance_mm: float) -> None:
        self._frame, self._length_mm, self._clearance_mm = frame, length_mm, clearance_mm
        self._solids = supported.solid_in(frame), host.solid_in(frame)
        self._woods = {"host": Wood(host.member), "supported": Wood(supported.member)}

    def geometry(self) -> ScarfGeometry:
        down, up, *sides = (self._ledge(axis, sense) for axis, sense in ((2, -1), (2, 1), (1, -1), (1, 1)))
        table, butts = self._table(), self._contact(0, 1, _FACING)
        splayed = any(ledge["slope_deg"] > 1 for ledge in (down, up, *sides) if ledge)
        faces = {"down": down, "up": up, "sides": sides if all(sides) else None, "table": table}
        members = [wood.member for wood in self._woods.values()]
        return ScarfGeometry(
            scarf_length_mm=self._length_mm,
            shape="tabled" if table else "splayed" if splayed else "halved",
            width_mm=min(member.width_mm for member in members),
            depth_mm=min(member.depth_mm for member in members),
            butt_area_mm2=butts.area_mm2 if butts else 0.0,
            faces={name: found for name, found in faces.items() if found}
            | {"butt_angle_deg": butts.tilt_deg if butts else 0.0},
        )

    def _contact(self, axis: int, sense: int, facing: float) -> _Contact | None:
        shared = pressed(*self._solids, axis, sense, self._clearance_mm)
        if shared.is_empty():
            return None
        faces = Faces.of(to_mesh(shared)).larger_than(1.0)
        towards = -sense * faces.normals[:, axis]
        # Faces that only slide past each other leave sheets, which have such normals too, but no width.
        bearing = towards > facing
        area = min(float((faces.areas * towards)[bearing].sum()), shadow(shared, axis).area_mm2)
        if area < _LEAST_AREA_MM2:
            return None
        main = bearing & (faces.areas > 0.02 * faces.areas[bearing].max())
        tilt = math.degrees(math.acos(min(float(towards[main].min()), 1.0)))
        return _Contact(area, faces.corners[main].reshape(-1, 3), tilt)

    def _root(self, role: str) -> float:
        """The station at which a member is whole again."""
        x = self._length_mm / 2 * (1 if role == "host" else -1)
        return self._woods[role].station(self._frame.to_project(np.array([x, 0.0, 0.0])))

    def _ledge(self, axis: int, sense: int) -> dict[str, Any] | None:
        if not (contact := self._contact(axis, sense, _FACING)):
            return None
        corners, push = self._frame.to_project(contact.corners), sense * self._frame.axes[axis]
        ledge: dict[str, Any] = {"area_mm2": contact.area_mm2, "slope_deg": contact.tilt_deg}
        for role, way in (("host", push), ("supported", -push)):
            if not (found := tongue(self._woods[role], corners, way, self._root(role))):
                return None
            ledge[role] = found._asdict()
        return ledge | {"length_mm": max(float(np.ptp(contact.corners[:, 0])), FLUSH_MM)}

    def _table(self) -> dict[str, float] | None:
        if not (contact := self._contact(0, -1, _HOOKING)):
            return None
        pieces = shadow(pressed(*self._solids, 0, -1, self._clearance_mm), 0).shape.decompose()
        boxes = np.array([piece.bounds() for piece in pieces])
        width = float((boxes[:, 2:] - boxes[:, :2]).max(axis=1).sum())
        middle = self._frame.to_project(contact.corners).mean(axis=0)
        necks = [self._neck(wood, wood.station(middle), self._root(role)) for role, wood in self._woods.items()]
        length = max(self._length_mm / 2 - float(np.abs(contact.corners[:, 0]).max()), 0.0)
        return {"width_mm": width, "height_mm": contact.area_mm2 / width, "length_mm": length, "neck_mm2": min(necks)}

    @staticmethod
    def _neck(wood: Wood, table: float, root: float) -> float:
        """The area that would be as stressed in plain tension, since the force runs along the member's axis."""

        def area(x: float) -> float:
            section = wood.section(x)
            turned = (section, section.turned((1.0, 0.0)))
            bending = sum(abs(each.centroid_mm[1]) / max(each.modulus_mm3, NOISE_MM) for each in turned)
            return 1 / (1 / max(section.area_mm2, NOISE_MM) + bending)

        return min(map(area, wood.stations(*sorted((table, root)))))
