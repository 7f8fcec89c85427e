"""The pegs of any tenon."""

from dataclasses import dataclass, replace
from typing import Annotated

from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.measure.body import Body
from bimjoint.measure.pegs import fit_pegs, peg_holes, peg_of
from bimjoint.model.building import Element
from bimjoint.model.geometry import Geometry, Stored
from bimjoint.model.joint import Joint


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
