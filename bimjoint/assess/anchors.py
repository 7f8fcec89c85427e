"""A connector at a support: it carries timber that has no seat there, and holds the rest down and sideways."""

import math
from typing import Any, NamedTuple

import numpy as np

from bimjoint.assess.combinations import envelope
from bimjoint.assess.strays import stray_cut
from bimjoint.calc.joints.connector import ConnectorInput, ConnectorValues, check_connector, check_fixing
from bimjoint.calc.joints.support import THRUST
from bimjoint.calc.result import Calculation, Direction, Fixable, greatest_forces
from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.kinds.checking import Context
from bimjoint.kinds.connector import BESIDE_HOST, FACED_DEPTH, FACED_WIDTH, NOTCHED, stronger
from bimjoint.kinds.connector.sizes import end_depth_mm, faced_shares, is_notched, net_size
from bimjoint.model.joint import JointLoad
from bimjoint.model.support import LoadedSupport
from bimjoint.reasons import Cause

UPLIFT = Fixable(
    "support_uplift",
    "A support must hold the timber down, and the anchor that does so is not checked.",
    "Declare an anchor's up_kN in [[connectors]], with the support as its host.",
)
SPACING = Cause(
    "support_fixings_spacing",
    "One fixing would split the timber under the force on 1.2 m of it, and how many share that force is not known.",
    "Check the timber for splitting at the real spacing of its fixings.",
)
_SPLITTING = ("connector_supported_splitting", "connector_supported_transverse")


class Anchorage(NamedTuple):
    calculation: Calculation
    load: JointLoad | None = None
    remedy: str = ""


def anchored_loads(support: LoadedSupport) -> list[JointLoad]:
    return support.reactions + (support.drawn if any(table.up_kN for table in support.connectors) else [])


def check_anchorage(
    support: LoadedSupport, point_mm: Array, context: Context, *, seated: bool, ends_held: float
) -> Anchorage:
    """The forces that no seat takes: checked against the declared connector, or else left in `unheld`."""
    loads = anchored_loads(support)
    if (member := support.member).upright and abs(member.width_mm - member.depth_mm) < FLUSH_MM:
        # A square post has no depth by which to tell pull from side.
        loads += [load.model_copy(update={"axial_kN": load.side_kN, "side_kN": load.axial_kN}) for load in loads]
    unheld = greatest_forces(_forces(load, seated) for load in loads)
    if not (unheld and any(seated or table.down_kN for table in support.connectors)):
        return Anchorage(_left_over(unheld) if seated else Calculation(unheld=unheld))
    fields = _fields(support, point_mm, context) | {"ends_held": ends_held}

    def calculate(load: JointLoad) -> Calculation:
        given = fields | {"duration": load.duration, "permanent_ratio": load.permanent_ratio}
        if seated:
            found = Calculation(unheld=greatest_forces([_forces(load, seated)]))
            check_fixing(ConnectorInput(**given), context.pack, found)
            return found
        forces = {"shear_kN": load.shear_kN, "axial_kN": load.axial_kN, "side_force_kN": load.side_kN}
        found = check_connector(ConnectorInput(**given, **forces), context.pack)
        if found.failures:
            # The wall or the steel may take such a force by contact, which is not measured.
            found.not_checked += found.failures
            found.failures, found.unheld = [], greatest_forces([_forces(load, seated)])
        return found

    calculation, load = envelope([(calculate(load), load) for load in loads if any(_forces(load, seated).values())])
    if not seated:
        wood = context.woods.modelled(support.member)
        calculation.not_checked += [NOTCHED()] * is_notched(wood, point_mm)
        calculation.not_checked += [BESIDE_HOST()] * bool(fields["at_end"] and _misses(support))
        calculation.not_checked += stray_cut(wood, point_mm, calculation.utilisation or 0.0)
    what = "holds what the seat does not" if seated else "alone carries the timber"
    calculation.notes.append(
        f"The declared connector {what}. Its values must cover its anchors: the wall, footing or steel is not checked."
    )
    if support.bed:
        calculation.notes.append("Its values are taken as those of all the fixings in any 1.2 m of the length.")
        if calculation.set_aside(_SPLITTING):
            calculation.not_checked.append(SPACING())
    return Anchorage(calculation, load, " ".join(stronger(calculation, fields["supported_width_mm"])))


def _misses(support: LoadedSupport) -> bool:
    """A beam's end that hangs on no modelled hardware needs the wall or the steel in front of it."""
    if support.member.upright or support.fittings or not support.on:
        return False
    across, up = faced_shares(support.member, np.concatenate([one.mesh.vertices for one in support.on]))
    return across < FACED_WIDTH or up < FACED_DEPTH


def _forces(load: JointLoad, seated: bool) -> dict[Direction, float]:
    down = 0.0 if seated else max(load.shear_kN, 0.0)
    return {"down": down, "up": max(-load.shear_kN, 0.0), "side": load.side_kN or 0.0, "pull": load.axial_kN}


def _left_over(forces: dict[Direction, float]) -> Calculation:
    found = Calculation(unheld=forces)
    if up := forces.get("up"):
        found.not_checked.append(
            UPLIFT(f"It must hold the timber down with {up:.2f} kN factored, which is not checked.")
        )
    if level := math.hypot(forces.get("pull", 0.0), forces.get("side", 0.0)):
        found.not_checked.append(THRUST(f"It must resist {level:.2f} kN factored horizontally, which is not checked."))
    return found


def _fields(support: LoadedSupport, point_mm: Array, context: Context) -> dict[str, Any]:
    """Of `ConnectorInput`. The member stands in for its host, whose grade and sizes then decide nothing."""
    member, wood = support.member, context.woods.modelled(support.member)
    width, depth = net_size(wood, point_mm, member.width_mm / 2)
    here = wood.station(point_mm)
    first, *others = (
        table.model_dump(include=set(ConnectorValues.model_fields))
        for table in sorted(support.connectors, key=lambda table: -(table.down_kN or 0.0))
    )
    slope = math.degrees(math.asin(min(max(float(member.axis[2]), -1.0), 1.0)))
    at_end = not support.bed and min(here, member.length_mm - here) < 2 * member.depth_mm
    return {
        **first,
        **context.climate,
        "others": others,
        "supported_grade": member.grade,
        "host_is_timber": False,
        "host_width_mm": width,
        "host_depth_mm": depth,
        "supported_width_mm": width,
        "supported_depth_mm": depth,
        # The level force has no sign, so it is taken the way that adds to the end's shear.
        "slope_deg": -abs(slope),
        "at_end": at_end,
        "end_depth_mm": end_depth_mm(wood, point_mm, depth) if at_end else None,
        # A ledger hangs on its bolts, and splits under its load too.
        "mutual": not at_end,
    }
