"""The pegs of any tenon, and of a bridle."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from manifold3d import Manifold

from bimjoint.calc.result import Calculation, Fixable
from bimjoint.calc.scope import PULL_OUT
from bimjoint.geometry.solids import box_solid, moved
from bimjoint.geometry.space import Frame
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.kinds.checking import Case, Checker
from bimjoint.measure.body import Body
from bimjoint.measure.pegs import fit_lapping_pegs, fit_pegs, peg_holes, peg_of
from bimjoint.model.building import Element, Member
from bimjoint.model.geometry import Geometry, Stored
from bimjoint.model.joint import Joint

WEDGED = Fixable(
    "tenon_on_wedge",
    "A tenon is pulled, and only a wedge or a key holds it. No code has a rule for those.",
    "Add a peg, or declare the tested resistance of the wedged joint as pull_kN in [[connectors]].",
)


@dataclass(frozen=True, kw_only=True)
class PeggedGeometry(Geometry):
    """Each is the least among the pegs, and is described in `calc.inputs.Pegs`."""

    peg_count: Annotated[int, Stored("PegCount")] = 0
    peg_diameter_mm: Annotated[float, Stored("PegDiameter", "mm")] = 0.0
    peg_shear_planes: Annotated[int, Stored("PegShearPlanes")] = 0
    peg_thinnest_mm: Annotated[float, Stored("PegThinnestTimber", "mm")] = 0.0
    peg_tenon_mm: Annotated[float, Stored("PegInTenon", "mm")] = 0.0
    peg_cheeks_mm: Annotated[float, Stored("PegInCheeks", "mm")] = 0.0
    peg_relish_mm: Annotated[float, Stored("PegRelish", "mm")] = 0.0
    peg_setback_mm: Annotated[float, Stored("PegSetback", "mm")] = 0.0
    peg_clear_mm: Annotated[float, Stored("PegClear", "mm")] = 0.0
    peg_spacing_mm: Annotated[float, Stored("PegSpacing", "mm")] = 0.0


def find_pegs(joint: Joint, host: Body, supported: Body, hardware: list[Element]) -> None:
    frame, geometry = joint.frame, joint.geometry
    wooden = [element for element in hardware if element.substance == "timber"]
    if frame is None or not isinstance(geometry, PeggedGeometry) or not (wooden or supported.solid.genus() > 0):
        return
    tenon, mortised = supported.solid_in(frame).trim_by_plane((1, 0, 0), FLUSH_MM / 2), host.solid_in(frame)
    # A modelled peg knows its own size and length, which a hole only bounds.
    pegs = [peg for element in wooden if (peg := peg_of(frame.to_local(element.mesh.vertices), tenon))]
    grain = frame.axes @ joint.supported.axis * (1 if joint.end == "end" else -1)
    if fit := fit_pegs(pegs + peg_holes(tenon, mortised), tenon, mortised, grain, frame.axes @ joint.host.axis):
        joint.geometry = replace(geometry, **fit._asdict())


def find_lapping_pegs(joint: Joint, host: Body, supported: Body, hardware: list[Element]) -> None:
    """Through two ends that pass each other, along y of the joint's frame."""
    frame, geometry = joint.frame, joint.geometry
    wooden = [element for element in hardware if element.substance == "timber"]
    if frame is None or not isinstance(geometry, PeggedGeometry) or not (wooden or supported.solid.genus() > 0):
        return
    solids = supported.solid_in(frame), host.solid_in(frame)
    ends = solids[0] ^ _core(host.member, frame), solids[1] ^ _core(supported.member, frame)
    pegs = [peg for element in wooden if (peg := peg_of(frame.to_local(element.mesh.vertices), ends[0]))]
    pegs += peg_holes(ends[0], solids[1]) + peg_holes(ends[1], solids[0])
    if fit := fit_lapping_pegs([peg for peg in pegs if peg.axis == 1], *solids):
        joint.geometry = replace(geometry, **fit._asdict())


def _core(member: Member, frame: Frame) -> Manifold:
    """Its blank less a skin at top and bottom, so that only the end of another member lies in it, and no shoulder."""
    (low, high), skin = member.blank, np.array([0.0, 0.0, 2 * FLUSH_MM])
    return moved(box_solid(low + skin, high - skin), member.frame, frame)


def naming_wedges(joint: Joint, checker: Checker) -> Checker:
    """Where the model shows wood in a joint that has no peg, the reason for its tension says so."""
    names = sorted({fitting.name for fitting in joint.fittings if fitting.wooden})
    if not names or vars(joint.geometry).get("peg_count"):
        return checker

    def calculate(case: Case | None) -> Calculation:
        found = checker.calculate(case)
        found.not_checked = [
            WEDGED(f'A tension of {found.unheld["pull"]:.2f} kN hangs on "{names[0]}", which is not calculated.')
            if reason.cause is PULL_OUT
            else reason
            for reason in found.not_checked
        ]
        return found

    return replace(checker, calculate=calculate)
