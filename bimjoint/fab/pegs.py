"""The holes of pegs that the model shows in undrilled timber."""

from dataclasses import replace

import numpy as np
from manifold3d import Manifold

from bimjoint.fab.blank import TOLERANCE_MM, Blank, tidy
from bimjoint.fab.btlx.rounding import outline
from bimjoint.fab.features import Hole, Machining, Recess, across
from bimjoint.fab.part import Flag
from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.kinds.pegs import PeggedGeometry
from bimjoint.measure.body import Body
from bimjoint.measure.pegs import peg_of
from bimjoint.model.building import Element
from bimjoint.model.joint import Joint


def drill_pegs(
    machining: Machining, body: Manifold, placement: Frame, joint: Joint, hardware: dict[str, Element]
) -> list[Flag]:
    """The check counts such a peg, so the parts must take it."""
    elements = [hardware[each.guid] for each in joint.fittings if each.wooden and each.guid in hardware]
    if not elements or joint.frame is None or not isinstance(joint.geometry, PeggedGeometry):
        return []
    blank, end, count = machining.blank, Body(joint.supported).solid_in(joint.frame), 0
    for element in elements:
        peg = peg_of(joint.frame.to_local(element.mesh.vertices), end)
        if peg is None:
            continue
        centre = placement.to_local(joint.frame.to_project(peg.centre))
        axis = tidy(placement.axes @ joint.frame.axes[peg.axis])
        hole = _hole(blank, body, centre, axis, peg.extent, round(peg.diameter_mm, 2))
        if hole is None or _wood_mm(hole, blank, body) < hole.diameter_mm / 2:
            continue
        count += 1
        basis = np.array(across(hole.direction))
        ring = outline(placement.to_local(element.mesh.vertices) @ basis.T) @ basis
        if len(ring) > 6:
            machining.holes.append(hole)
        else:
            machining.recesses.append(_socket(blank, hole, ring))
    message = f"The model has {count} of the pegs of joint {joint.id} in solid wood; the part is cut to take them."
    return [Flag("peg_holes_added", message, joint.id)] if count else []


def _hole(
    blank: Blank, body: Manifold, centre: Array, axis: Array, extent: tuple[float, float], diameter_mm: float
) -> Hole | None:
    """From the face that the peg comes nearest, to its far end."""
    (enters, leaves, _), (low, high) = blank.span(centre, axis), extent
    if leaves - high < low - enters:
        axis, enters, leaves, high = -axis, -leaves, -enters, -low
    if min(high, leaves) <= enters:
        return None
    through = Hole(centre + enters * axis, axis, leaves - enters, diameter_mm, through=True, kind="peg hole")
    if high > leaves - TOLERANCE_MM:
        return through
    beyond = replace(through, start=centre + high * axis, length_mm=leaves - high, reachable=False)
    return replace(through, length_mm=high - enters, through=False) if _wood_mm(beyond, blank, body) > 1.0 else through


def _wood_mm(hole: Hole, blank: Blank, body: Manifold) -> float:
    """How much of its length is in wood. Only its core counts, since a draw-bored hole is set off from its peg."""
    core = hole.solid(blank, -hole.diameter_mm / 4, segments=4)
    return (core ^ body).volume() / (hole.diameter_mm**2 / 8)


def _socket(blank: Blank, hole: Hole, ring: Array) -> Recess:
    """For a peg that is not round. Its corners run anticlockwise about the hole's direction."""
    normals = [tidy(cross(hole.direction, unit(edge))) for edge in np.roll(ring, -1, axis=0) - ring]
    planes = [[*normal, normal @ corner] for normal, corner in zip(normals, ring, strict=True)]
    floor = [] if hole.through else [[*-hole.direction, -hole.direction @ hole.end]]
    return Recess(blank, np.array(planes + floor))
