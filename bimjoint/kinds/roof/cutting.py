"""The cuts of a proposed birdsmouth or step."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection, Manifold

from bimjoint.calc.joints.step import deepest_step_mm
from bimjoint.geometry.solids import box_solid, moved, to_mesh
from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.geometry.tolerances import FLUSH_MM, NOISE_MM, PARALLEL_SINE
from bimjoint.kinds.roof.shared import nearer_end
from bimjoint.measure.body import Body
from bimjoint.measure.proposed import with_cut
from bimjoint.measure.stock import is_shaped, stock_at
from bimjoint.measure.touch import Touching
from bimjoint.model.building import End, Member
from bimjoint.model.joint import Joint, ProposedCut

Cuts = dict[str, ProposedCut]

_UP = np.array([0.0, 0.0, 1.0])
_LEAST_NOTCH_MM = 5.0
_LEAST_STEP_MM = 15.0
_LEAST_AHEAD_MM = 100.0
_FLATTEST_DEG, _STEEPEST_DEG = 12.0, 75.0


def recut(
    measure: Callable[[Touching], Joint | None], host: Body, supported: Body, cuts: Cuts, clearance_mm: float
) -> Joint | None:
    """The joint that is found once the cuts are made, so that what is checked is what is cut."""
    bodies = [
        Body(
            replace(body.member, mesh=to_mesh(with_cut(body.solid, cuts[body.member.key]).as_original().simplify(0.01)))
        )
        if body.member.key in cuts
        else body
        for body in (host, supported)
    ]
    joint = measure(Touching(bodies[0], bodies[1], clearance_mm))
    return joint and replace(joint, origin="proposed", host=host.member, supported=supported.member, cuts=cuts)


def crosses_as_rafter(host: Member, rafter: Member) -> bool:
    """A sloping member on edge, across a level one that is not canted."""
    sloping = abs(rafter.axis[2]) > PARALLEL_SINE and not rafter.upright and abs(rafter.frame.axes[1, 2]) < 0.02
    return bool(sloping and host.frame.axes[2, 2] > 0.9995 and abs(rafter.frame.axes[1] @ host.axis) > 0.45)


def birdsmouth_cuts(host: Body, rafter: Body, deepest_ratio: float) -> Cuts | None:
    """The rafter loses what the plate takes of it. Where that is too much, the seat is sunk into the plate."""
    plate, member = host.member, rafter.member
    if not crosses_as_rafter(plate, member):
        return None
    uphill = member.axis * math.copysign(1.0, member.axis[2])
    across = unit(cross(plate.axis, _UP))
    across *= math.copysign(1.0, across @ uphill)
    shared = host.solid ^ rafter.solid_in(plate.frame)
    if shared.volume() < 1.0:
        return None
    left, _, _, right, _, _ = shared.bounding_box()
    section = host.section_at((left + right) / 2)
    side = section.left if plate.frame.axes[1] @ across > 0 else section.right
    edge = plate.frame.to_project(np.array([[x, side, section.top] for x in (left, right)]))
    depth = float(member.frame.to_local(edge)[:, 2].max()) + member.depth_mm / 2
    drop = max(0.0, depth - deepest_ratio * member.depth_mm) / float(member.frame.axes[2, 2])
    drop = drop if drop > FLUSH_MM else 0.0
    if depth < _LEAST_NOTCH_MM - NOISE_MM or drop > section.height / 2 + NOISE_MM:
        return None
    corner = Frame(edge.mean(axis=0) - drop * _UP, np.array([across, cross(_UP, across), _UP]))
    reach = 2 * (member.depth_mm / uphill[2] + member.width_mm)
    sides = [-reach, reach]
    if abs(member.frame.axes[1] @ across) > 0.02:  # a hip may sit on the next plate too, which has a notch of its own
        sides = sorted(corner.to_local(np.array([plate.end_point("start"), plate.end_point("end")]))[:, 1].tolist())
    notch = box_solid((0.0, sides[0], -reach), (reach, sides[1], 0.0))
    cuts = {member.key: ProposedCut(to_mesh(moved(notch, corner, member.frame)))}
    if drop:
        above = rafter.solid_in(corner).hull().trim_by_plane((0.0, 0.0, 1.0), 0.0)
        cuts[plate.key] = ProposedCut(to_mesh(moved(above, corner, plate.frame)))
    return cuts


class Lean(NamedTuple):
    """A strut's end at a face of its host."""

    end: End
    into: Array
    """Along the strut, out of that end."""
    face: Frame
    """Where the strut's axis crosses the face. x runs along the host the way that the strut pushes, and z out of it."""
    angle_deg: float
    host_width_mm: float
    host_depth_mm: float
    strut_width_mm: float
    strut_depth_mm: float


def lean_of(host: Body, strut: Body) -> Lean | None:
    """None unless the two lie in one plane with their sides along it, and the strut ends at a slant in the host."""
    chord, member = host.member, strut.member
    cosine = float(member.axis @ chord.axis)
    angle = math.degrees(math.acos(min(1.0, abs(cosine))))
    if not _FLATTEST_DEG - 0.01 < angle < _STEEPEST_DEG + 0.01:
        return None
    normal = unit(cross(chord.axis, member.axis))
    sides = [np.abs(each.frame.axes[1:] @ normal) for each in (chord, member)]
    if min(side.max() for side in sides) < 0.999:
        return None
    (host_width, host_depth), (width, depth) = (
        (each.width_mm, each.depth_mm)[:: 1 if side[0] > side[1] else -1]
        for each, side in zip((chord, member), sides, strict=True)
    )
    out = cross(normal, chord.axis)
    out *= math.copysign(1.0, (member.frame.origin + member.axis * member.length_mm / 2 - chord.frame.origin) @ out)
    station = (host_depth / 2 - (member.frame.origin - chord.frame.origin) @ out) / (member.axis @ out)
    point = member.frame.origin + station * member.axis
    end, into, _ = nearer_end(strut, point)
    deepest = -float(((strut.points - point) @ out).min())
    here, aside = (point - chord.frame.origin) @ chord.axis, abs((point - chord.frame.origin) @ normal)
    within = 0 < here < chord.length_mm and aside < (host_width + width) / 4 + NOISE_MM
    if into @ out > 0 or not within or deepest > host_depth + depth / 2:
        return None
    along = chord.axis * math.copysign(1.0, into @ chord.axis)
    face = Frame(point, np.array([along, cross(out, along), out]))
    return Lean(end, into, face, angle, host_width, host_depth, width, depth)


def step_cuts(host: Body, strut: Body) -> Cuts | None:
    """A front step as deep as the rule allows. The strut is lengthened or trimmed to fill it."""
    chord, member, lean = host.member, strut.member, lean_of(host, strut)
    if lean is None:
        return None
    gamma, face = math.radians(lean.angle_deg), lean.face
    half = lean.strut_depth_mm / math.sin(gamma) / 2
    # Deeper than half the strut, the notch's long face would stand as steep as its front.
    deepest = min(deepest_step_mm(lean.host_depth_mm, lean.angle_deg), lean.strut_depth_mm / 2)
    depth = 5.0 * math.floor((deepest + NOISE_MM) / 5)
    bottom = half - depth * math.tan(gamma / 2)
    along = face.to_local(host.points)[:, 0]
    stock = stock_at(strut, lean.end, Frame(face.origin, np.array([-face.axes[2], face.axes[1], face.axes[0]])))
    roomy = along.max() - bottom > _LEAST_AHEAD_MM - NOISE_MM and along.min() < -half
    if depth < _LEAST_STEP_MM or not roomy or not stock.area or is_shaped(strut, lean.end, stock):
        return None
    # The outline rises out of the face, so that it leaves no skin there.
    outline = [(-half, 0.0), (bottom, -depth), (half, 0.0), (half, 1.0), (-half, 1.0)]

    def notch(width: float) -> Manifold:
        return CrossSection([outline]).extrude(width).transform(((1, 0, 0, 0), (0, 0, -1, width / 2), (0, 1, 0, 0)))

    reach, outwards = 20 * (lean.strut_depth_mm + lean.host_depth_mm), 1.0 if lean.end == "end" else -1.0
    first, last = sorted((stock.x - outwards * FLUSH_MM, stock.x + outwards * reach))
    lengthened = box_solid((first, stock.left, stock.bottom), (last, stock.right, stock.top))
    in_host = box_solid((-2 * reach,) * 3, (2 * reach, 2 * reach, 0.0)) - notch(reach)
    first, last = sorted((stock.x, stock.x + outwards * reach))
    end = ProposedCut(
        to_mesh(box_solid((first, -reach, -reach), (last, reach, reach))),
        to_mesh(lengthened - moved(in_host, face, member.frame)),
    )
    flush = lean.strut_width_mm > lean.host_width_mm - 2 * FLUSH_MM
    in_chord = notch(lean.strut_width_mm + 4 * FLUSH_MM * flush)
    return {member.key: end, chord.key: ProposedCut(to_mesh(moved(in_chord, face, chord.frame)))}
