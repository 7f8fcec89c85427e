"""Two ends that press on each other: a ridge, a mitre or a square butt."""

import math
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from bimjoint.calc.codes import BearingArea, CodeTimber
from bimjoint.calc.inputs import Force, JointInput, Length, Pegs
from bimjoint.calc.joints.pegs import check_pegs
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Direction, Fixable
from bimjoint.calc.scope import NO_FORCE_ON_SEAT, begin, negligible_axial_kN
from bimjoint.calc.terms import over, product, term

SIDE_GRAIN_DEG = 60.0
_OWN_RULE = "no code has a rule for a butt, so its faces bear with no friction and no spread."

BUTT_OPENS = Fixable(
    "butt_needs_fixing",
    "The ends only press on each other, and a force parts them or slides one past the other.",
    "Join them with a plate, screws or a peg, and declare that in [[connectors]].",
)


class ButtInput(JointInput, Pegs):
    """Two ends that press on each other, on one face as in a mitre, or on two as in a bridle."""

    host_depth_mm: Length
    """Of the wood behind the faces, as is the next."""
    supported_depth_mm: Length
    face_width_mm: Length
    face_length_mm: Length
    angle_deg: float = Field(0.0, ge=0, le=90)
    """Between the face's normal and the supported member's grain: the pitch, at a plumb-cut ridge."""
    host_angle_deg: float | None = Field(None, ge=0, le=90)
    """The same in the host. By default they are equal."""
    tilt_deg: float = Field(0.0, ge=-89, le=89)
    """Of the face from plumb; positive where the host lies over the supported end."""
    second_width_mm: Length | None = None
    """A second face has all five of its sizes."""
    second_length_mm: Length | None = None
    second_angle_deg: float | None = Field(None, ge=0, le=90)
    second_host_angle_deg: float | None = Field(None, ge=0, le=90)
    second_tilt_deg: float | None = Field(None, ge=-89, le=89)
    axial_kN: Force = 0.0
    """Level, and through the joint. Compression is negative."""
    shear_kN: Force | None = None
    """Vertical; positive where the host holds the other member up."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if len({size is None for size in self._second}) > 1:
            raise ValueError("second_width_mm goes with the second face's length, its two angles and its tilt.")
        if self.second_tilt_deg is not None and abs(self.second_tilt_deg - self.tilt_deg) < 1:
            raise ValueError("second_tilt_deg must differ from tilt_deg.")
        return self

    @property
    def _second(self) -> list[float | None]:
        return [getattr(self, f"second_{name}") for name in Face._fields]

    @property
    def faces(self) -> list["Face"]:
        host_angle = self.angle_deg if self.host_angle_deg is None else self.host_angle_deg
        first = Face(self.face_width_mm, self.face_length_mm, self.angle_deg, host_angle, self.tilt_deg)
        second = [size for size in self._second if size is not None]
        return [first, Face(*second)] if second else [first]


class Face(NamedTuple):
    width_mm: float
    length_mm: float
    angle_deg: float
    host_angle_deg: float
    tilt_deg: float

    @property
    def push(self) -> tuple[float, float]:
        """The axial force and the shear that a unit of pressure on it passes."""
        return -math.cos(math.radians(self.tilt_deg)), -math.sin(math.radians(self.tilt_deg))


def check_butt(given: ButtInput, pack: RulePack) -> Calculation:
    calculation, host_grade, supported_grade = begin(given, pack)
    calculation.notes = [note for note in calculation.notes if note != NO_FORCE_ON_SEAT]
    faces = given.faces
    width = sum(face.width_mm for face in faces)
    host = pack.timber(host_grade, given, width, given.host_depth_mm)
    supported = pack.timber(supported_grade, given, width, given.supported_depth_mm)
    loaded = given.shear_kN is not None or given.axial_kN
    pressures, pegged_kN = _share(given, faces, pack, calculation) if loaded else ([None] * len(faces), 0.0)
    if all([host.admitted(calculation), supported.admitted(calculation)]):
        for number, (face, force) in enumerate(zip(faces, pressures, strict=True)):
            _check_face(face, number, {"host": host, "supported": supported}, force, calculation)
        if pegged_kN:
            _check_pegs(given, host, supported, pegged_kN, calculation)
    # Each face crushes the wood on both sides of it over half the member's depth.
    springs = [
        face.width_mm
        * face.length_mm
        * face.push[0] ** 2
        / (_softness(host, face.host_angle_deg) + _softness(supported, face.angle_deg))
        for face in faces
    ]
    calculation.stiffness.slip_kN_per_mm = sum(springs) / 1000
    return calculation


def _softness(member: CodeTimber, angle_deg: float) -> float:
    share = math.sin(math.radians(angle_deg)) ** 2
    return member.depth_mm / 2 * (share / member.grade.E_90_mean_MPa + (1 - share) / member.grade.E_0_mean_MPa)


def _share(given: ButtInput, faces: list[Face], pack: RulePack, calculation: Calculation) -> tuple[list[float], float]:
    """The pressure on each face that leaves the least to a fixing, and what of that the pegs carry."""
    force, pushes = np.array([given.axial_kN, given.shear_kN or 0.0]), np.array([face.push for face in faces])
    trials = list(np.diag(np.maximum(pushes @ force, 0.0)))
    if len(faces) == 2 and (both := np.linalg.solve(pushes.T, force)).min() >= 0:
        trials = [both]
    pressures = min(trials, key=lambda trial: float(np.linalg.norm(force - trial @ pushes)))
    along, vertical = (force - pressures @ pushes).tolist()
    left: dict[Direction, float] = {
        "pull": abs(along),
        "down" if vertical > 0 else "up": abs(vertical),
        "side": abs(given.side_force_kN or 0.0),
    }
    least, pegged = negligible_axial_kN(float(pressures.max()), pack.limits), 0.0
    if given.peg_count and math.hypot(along, vertical) > least:
        pegged, left = math.hypot(along, vertical), {"side": left["side"]}
    if math.hypot(*left.values()) > least:
        forces = {way: kN for way, kN in left.items() if kN > least or kN == max(left.values())}
        words = {"pull": "through the joint", "side": "sideways"}
        said = " and ".join(f"{kN:.2f} kN {words.get(way, 'vertically')}" for way, kN in forces.items())
        reason = BUTT_OPENS(f"The faces do not hold {said}. That needs a fixing, which is not checked.")
        calculation.leave_to_fixing(reason, forces)
    return pressures.tolist(), pegged


def _check_pegs(given: ButtInput, host: CodeTimber, supported: CodeTimber, force_kN: float, into: Calculation) -> None:
    """Each end is taken in turn as the tenon and as the mortised member, with all of the force both ways."""
    depths = given.host_depth_mm, given.supported_depth_mm
    ways = []
    for mortised, tenon in ((host, supported), (supported, host)):
        ways.append(Calculation())
        check_pegs(
            given,
            mortised,
            tenon,
            host_mm=max(depths),
            end_distance_mm=max(given.peg_relish_mm - given.peg_diameter_mm / 2, 0.0),
            root_mm2=given.peg_tenon_mm * min(depths),
            force_kN=force_kN,
            pull_kN=force_kN,
            calculation=ways[-1],
            square=False,
        )
    worse = max(ways, key=lambda found: found.utilisation or 0.0)
    into.checks += worse.checks
    into.notes += worse.notes
    into.not_checked += dict.fromkeys(reason for found in ways for reason in found.not_checked)


def _check_face(
    face: Face, number: int, members: dict[str, CodeTimber], force_kN: float | None, calculation: Calculation
) -> None:
    suffix, where = ("_second", " on the second face") if number else ("", "")
    for (role, member), angle in zip(members.items(), (face.host_angle_deg, face.angle_deg), strict=True):
        title = "Host" if role == "host" else "Supported member"
        bearing = member.bearing(BearingArea(face.width_mm, face.length_mm, (), angle)).own_rule(_OWN_RULE)
        calculation.checks.append(bearing.check(f"{role}_bearing{suffix}", f"{title} in bearing{where}", force_kN))
        if angle > SIDE_GRAIN_DEG:
            area = product(term("b", face.width_mm, member.units.mm), term("h", member.depth_mm, member.units.mm))
            shear = member.shear(over(area, term("sin α", math.sin(math.radians(angle)))))
            shear = shear.own_rule("the tongue or the cheeks that the face presses on take its force alone.")
            calculation.checks.append(shear.check(f"{role}_shear{suffix}", f"{title}'s end in shear{where}", force_kN))
