"""Step joints: the notch in the tie and the end of the strut, which share one profile."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from math import cos, radians, sin, tan
from typing import NamedTuple

import numpy as np

from bimjoint.fab.blank import TOLERANCE_MM
from bimjoint.fab.btlx.facing import ALIKE, Candidate, Facing, along_at, face_corners, faces, is_across, meeting
from bimjoint.fab.btlx.operation import Operation, Parameters, angle, mm
from bimjoint.fab.features import Recess, Strut
from bimjoint.geometry.space import Array


@dataclass(frozen=True)
class _Step:
    """The front step's face halves the angle between the members; the heel's is square to the strut."""

    strut_deg: float
    strut_mm: float
    step_mm: float = 0.0
    heel_mm: float = 0.0

    @property
    def shape(self) -> str:
        return "step" if not self.heel_mm else "double" if self.step_mm else "heel"

    @property
    def length_mm(self) -> float:
        return self.strut_mm / sin(radians(self.strut_deg))

    @property
    def is_possible(self) -> bool:
        if not (5 < self.strut_deg < 85 and min(self.step_mm, self.heel_mm) >= 0 and self.step_mm + self.heel_mm > 1):
            return False
        return bool((np.diff(self.profile()[:, 0]) > TOLERANCE_MM).all())

    def profile(self) -> Array:
        """Corners from where the strut's underside meets the tie to its toe: along the tie, and depth in it."""
        slope = radians(self.strut_deg)
        heel = [(self.heel_mm / tan(slope), self.heel_mm), (self.heel_mm / sin(slope) / cos(slope), 0.0)]
        step = [(self.length_mm - self.step_mm * tan(slope / 2), self.step_mm)]
        return np.array([(0.0, 0.0), *heel * bool(self.heel_mm), *step * bool(self.step_mm), (self.length_mm, 0.0)])

    def in_words(self) -> str:
        depths = [
            f"{name} {mm(depth)} deep" for name, depth in (("step", self.step_mm), ("heel", self.heel_mm)) if depth
        ]
        return f"{', '.join(depths)}, strut at {mm(self.strut_deg)}°"


class _Vee(NamedTuple):
    recess: Recess
    first: float
    """Where it starts in the side, and ends."""
    last: float
    depth: float
    first_deg: float
    last_deg: float


def step_notches(view: Facing, recesses: list[Recess], struts: list[Strut]) -> Iterator[Candidate]:
    """Only a joint tells a step's notch from a birdsmouth. The strut leans towards the end that the view faces."""
    for strut in struts:
        lean, _, into = view.resolve(strut.direction)
        if lean > -0.05 or into > -0.05:
            continue
        here = view.resolve(strut.point - view.side.frame.origin)[0]
        reach = strut.depth_mm / -into
        vees = [vee for each in recesses if (vee := _vee(view, each)) and vee.first - reach < here < vee.last + reach]
        for heel, front in permutations(vees, 2):
            if abs(heel.last - front.first) < 1.0:
                length = (front.last - heel.first) * sin(radians(heel.first_deg))
                yield from _notch(view, [heel, front], _Step(heel.first_deg, length, front.depth, heel.depth))
        for vee in vees:
            front_deg = 180 - 2 * vee.last_deg
            steps = [
                _Step(front_deg, (vee.last - vee.first) * sin(radians(front_deg)), step_mm=vee.depth),
                _Step(vee.first_deg, strut.depth_mm, heel_mm=vee.depth),
            ]
            for step in sorted(steps, key=lambda step: abs(step.strut_deg - angle(-into, -lean))):
                yield from _notch(view, [vee], step)


def _vee(view: Facing, recess: Recess) -> _Vee | None:
    planes = view.planes(recess)
    sloping = planes[np.abs(planes[:, 1]) < 1 - ALIKE]
    if len(sloping) != 2 or not is_across(sloping) or sloping[:, 2].max() > -0.01:
        return None
    last, first = sorted(sloping, key=lambda face: face[0])
    bottom = meeting(first, last)
    if bottom is None or min(first[0], -last[0]) < 0.01:
        return None
    angles = angle(first[0], -first[2]), angle(-last[0], -last[2])
    return _Vee(recess, along_at(first, 0.0), along_at(last, 0.0), float(bottom[1]), *angles)


def _notch(view: Facing, vees: list[_Vee], step: _Step) -> Iterator[Candidate]:
    if not step.is_possible:
        return
    made = [vee.recess for vee in vees]
    over = view.side.locate(made[0].corners)[:, 1]
    near, far = float(over.min()), float(over.max())
    is_limited = near > TOLERANCE_MM or far < view.width_mm - TOLERANCE_MM
    cheeks = [np.array([0.0, 1.0, 0.0, near]), np.array([0.0, -1.0, 0.0, -far])] * is_limited
    profile = faces(*(step.profile() + np.array([vees[0].first, 0.0])))
    removes = [view.recess(*profile[2 * index : 2 * index + 2], *cheeks) for index in range(len(vees))]
    parameters: Parameters = {
        **view.start(vees[0].first),
        "StartY": near,
        "StrutInclination": 180 - step.strut_deg,
        "NotchLimited": is_limited,
        "NotchWidth": far - near,
        "StepDepth": step.step_mm,
        "HeelDepth": step.heel_mm,
        "StrutHeight": step.strut_mm,
        "StepShape": step.shape,
        "Mortise": False,
    }
    detail = step.in_words() + f", {mm(far - near)} wide" * is_limited
    points, doubts = np.concatenate([recess.corners for recess in made]), ("StartY", "NotchWidth") * is_limited
    operation = Operation("Step notch", view.side, points, detail, "StepJointNotch", parameters, None, doubts)
    yield Candidate(operation, made, removes)


def strut_ends(view: Facing, recesses: list[Recess], struts: list[Strut]) -> Iterator[Candidate]:
    """The reference side is the strut's underside."""
    if not any(view.resolve(strut.direction)[0] > 1 - ALIKE for strut in struts):
        return
    planes = {recess: view.planes(recess) for recess in recesses}
    cuts = [recess for recess, found in planes.items() if is_across(found) and found[:, 0].max() < -0.01]
    toes = [cut for cut in cuts if len(cut.planes) == 1 and planes[cut][0, 2] > 0.01]
    for cut in cuts:
        back, *rest = sorted(planes[cut], key=lambda face: face[2])
        if back[2] > -0.01 or len(rest) > 1 or any(abs(face[2]) > ALIKE for face in rest):
            continue
        heel_at = along_at(rest[0], 0.0) if rest else None
        for toe in toes:
            front = planes[toe][0]
            yield from _strut_end(view, [cut, toe], 180 - 2 * angle(-front[0], front[2]), front, back, heel_at)
        if rest:
            yield from _strut_end(view, [cut], angle(-back[0], -back[2]), None, back, heel_at)


def _strut_end(
    view: Facing, made: list[Recess], strut_deg: float, front: Array | None, back: Array, heel_at: float | None
) -> Iterator[Candidate]:
    if not 5 < strut_deg < 85:
        return
    slope = radians(strut_deg)
    tie = np.array([[-cos(slope), sin(slope)], [-sin(slope), -cos(slope)]])
    start = np.array([along_at(back if front is None else front, view.depth_mm) + view.depth_mm / tan(slope), 0.0])
    nose = None if front is None else meeting(front, back)
    step_mm = 0.0 if nose is None else float((nose - start) @ tie[1])
    step = _Step(strut_deg, view.depth_mm, step_mm, 0.0 if heel_at is None else (start[0] - heel_at) * sin(slope))
    if not step.is_possible:
        return
    profile = faces(*(start + step.profile() @ tie)[::-1])
    # The heel's first face is the strut's own underside.
    profile = profile[:-1] if step.heel_mm else profile
    toe, rest = (profile[:1], profile[1:]) if step.step_mm else ([], profile)
    removes = [view.recess(*rest), *map(view.recess, toe)]
    parameters: Parameters = {
        **view.start(start[0]),
        "StrutInclination": 180 - strut_deg,
        "StepDepth": step.step_mm,
        "HeelDepth": step.heel_mm,
        "StepShape": step.shape,
        "Tenon": False,
    }
    yield Candidate(
        Operation("Step", view.side, face_corners(made), step.in_words(), "StepJoint", parameters), made, removes
    )
