"""Members that only hardware joins: a hanger, a concealed connector, a bracket, a plate or screws."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar

from bimjoint.calc.joints.connector import DIRECTIONS, NO_RESISTANCE, NOT_DECLARED, ConnectorInput, check_connector
from bimjoint.calc.result import Calculation, Direction, Role, greatest_forces
from bimjoint.calc.scope import along_kN
from bimjoint.kinds.base import Calculator, JointKind
from bimjoint.kinds.checking import Calculate, Case, Checker, Context
from bimjoint.kinds.connector.fixing import described
from bimjoint.kinds.connector.sharing import REACH_WIDTHS, HeldEnd, ends_per_piece
from bimjoint.kinds.connector.sizes import (
    as_declared,
    declared_values,
    end_depth_mm,
    faced_shares,
    fasteners_above_host,
    hangs_on_side,
    hung_from_mm,
    is_notched,
    member_sizes,
)
from bimjoint.measure.approach import Approach
from bimjoint.measure.wood import Wood
from bimjoint.model.geometry import JunctionGeometry, Stored
from bimjoint.model.joint import Joint, JointLoad
from bimjoint.model.restraint import Restraint
from bimjoint.model.results import Remedy
from bimjoint.project.screws import ScrewSettings
from bimjoint.reasons import Cause, Reason

NOTCHED = Cause(
    "connector_at_notch",
    "A member is notched or lapped at the connector, which its declared values do not cover.",
    "Check the cut member by other means.",
)
BESIDE_HOST = Cause(
    "connector_beside_host",
    "An end lies partly beside what it should hang on, so an ordinary connector cannot be fixed there.",
    "Lengthen the host or move the end, or model the connector that fits.",
)
FACED_WIDTH, FACED_DEPTH = 0.9, 0.5
"""The least of `faced_shares`. An end that hangs below a timber host has a rule of its own."""
OFF_HOST = Cause(
    "connector_off_host",
    "The connector's topmost fastener would be above its host, so its declared values do not hold.",
    "Declare a connector that fits the host, or correct top_fastener_mm.",
)

PLY_SPLITS = Cause(
    "ply_fasteners_spread",
    "All that passes between two plies would split them at one fastener, and it is not known how the fasteners lie.",
    "Spread the fasteners along the plies and over their depth, and check them at each point load by other means.",
)

_FLAGS = """
    host_width_mm host_depth_mm supported_width_mm supported_depth_mm down_kN up_kN side_kN pull_kN interaction
    level k_mod_included steel_kN density_kg_m3 density_exponent highest_service_class penetration_mm slip_kN_per_mm
    host_is_post host_end_distance_mm top_fastener_mm bottom_fastener_mm slope_deg contact_area_mm2
    host_grade supported_grade shear_kN axial_kN side_force_kN moment_kNm neighbour_shear_kN
    duration service_class moisture_at_fabrication moisture_in_service
"""
_STEEPEST_THRUST_DEG = 45.0


@dataclass(frozen=True, kw_only=True)
class ConnectorGeometry(JunctionGeometry):
    hardware: Annotated[str, Stored("Hardware")]
    """Its name; empty where the model shows none."""
    hardware_type: Annotated[str, Stored("HardwareType")]
    host_width_mm: Annotated[float, Stored("HostWidth", "mm")]
    """What holes and cuts leave of it."""
    host_depth_mm: Annotated[float, Stored("HostDepth", "mm")]
    host_is_post: Annotated[bool, Stored("HostIsPost")]
    host_end_distance_mm: Annotated[float, Stored("HostEndDistance", "mm")]
    supported_width_mm: Annotated[float, Stored("SupportedWidth", "mm")]
    supported_depth_mm: Annotated[float, Stored("SupportedDepth", "mm")]
    slope_deg: Annotated[float, Stored("Slope", "deg")]
    """By which the supported member rises towards the joint."""
    top_fastener_mm: Annotated[float, Stored("TopFastener", "mm")]
    """Above the host's underside, as declared, modelled or assumed."""
    bottom_fastener_mm: Annotated[float, Stored("BottomFastener", "mm")]
    contact_area_mm2: Annotated[float, Stored("ContactArea", "mm2")] = 0.0
    """Where the end touches the host's side."""


def carried(joint: Joint) -> bool:
    """Whether hardware carries the weight, so that no seat is to be proposed."""
    return bool(joint.fittings) or any(table.down_kN for table in joint.connectors)


def as_connector(joint: Joint, way: Approach | None, clearance_mm: float) -> Joint:
    """The same joint as a connector, if it has no seat or contact of its own and hardware is shown or declared."""
    steel = [fitting for fitting in joint.fittings if not fitting.wooden]
    if joint.meeting == "resting":
        joined = any(table.down_kN for table in joint.connectors)
    else:
        joined = bool(steel or joint.connectors)
    readable = not (joint.host.unreadable or joint.supported.unreadable)
    if type(joint.geometry) is not JunctionGeometry or not (joined and readable):
        return joint
    woods = Wood(joint.host), Wood(joint.supported)
    geometry = ConnectorGeometry(
        **vars(joint.geometry),
        **member_sizes(joint, *woods),
        hardware=steel[0].name if steel else "",
        hardware_type=steel[0].type_name if steel else "",
        contact_area_mm2=_contact_mm2(way, clearance_mm) if way else 0.0,
    )
    return replace(
        joint,
        kind=Connector.name,
        origin="modelled" if steel else "declared",
        geometry=geometry,
        not_checked=[NOTCHED()] if any(is_notched(wood, joint.point_mm) for wood in woods) else [],
    )


def left_to_connector(joint: Joint, loads: list[JointLoad]) -> dict[Direction, float]:
    """What a connector would have to resist at a junction that has none."""
    if type(joint.geometry) is not JunctionGeometry:
        return {}
    all_kN: list[dict[Direction, float]] = []
    for load in loads:
        pull = along_kN(load.axial_kN, load.side_kN) if joint.meeting == "resting" else abs(load.axial_kN)
        all_kN.append({"down": load.shear_kN, "up": -load.shear_kN, "side": abs(load.side_kN or 0.0), "pull": pull})
    return as_declared(joint, greatest_forces(all_kN))


def _contact_mm2(way: Approach, clearance_mm: float) -> float:
    flat = not way.steep and max(way.skew_deg, way.slope_deg) <= _STEEPEST_THRUST_DEG
    return way.width_mm * way.depth_mm * way.cover_y * way.cover_z if flat and way.reach_mm > -clearance_mm else 0.0


class Connector(JointKind):
    """Two members alone do not show it: `as_connector` makes it of a junction."""

    name = "connector"
    sketch = "connector"
    unmeasured_beside: ClassVar[dict[Role, tuple[str, ...]]] = {"host": ("connector_host_splitting",), "supported": ()}
    title = "Connector"
    geometry = ConnectorGeometry
    calculator = Calculator("connector", ConnectorInput, check_connector, tuple(_FLAGS.split()), screwed=False)
    takes_end = True
    own_screws = True
    takes_fixing = False

    def restraint(self, joint: Joint) -> Restraint:
        slips = [table.slip_kN_per_mm for table in joint.connectors if table.slip_kN_per_mm]
        return Restraint(
            checked=bool(joint.connectors),
            holds_down=True,
            holds_side=True,
            fastened=True,
            carries=any(table.down_kN for table in joint.connectors),
            holds_thrust=any(table.pull_kN for table in joint.connectors),
            slip_kN_per_mm=max(slips, default=None),
        )

    def checker(self, joint: Joint, context: Context) -> Checker:
        geometry = joint.geometry
        assert isinstance(geometry, ConnectorGeometry)
        fields = _sizes(joint, geometry) | declared_values(joint) | context.climate
        fields |= {"host_grade": joint.host.grade, "supported_grade": joint.supported.grade}
        host, supported = (context.woods.modelled(member) for member in (joint.host, joint.supported))
        if fields["at_end"] and not joint.mutual:
            fields["end_depth_mm"] = end_depth_mm(supported, joint.point_mm, geometry.supported_depth_mm)
            fields["ends_held"] = _ends_held(joint, context)
        if on_side := hangs_on_side(joint):
            fields |= {"in_host_side": True, "hung_from_mm": hung_from_mm(joint, host, supported)}

        def calculate(case: Case | None) -> Calculation:
            calculation = check_connector(
                ConnectorInput(**fields, **(_forces(joint, case) if case else {})), context.pack
            )
            if joint.meeting == "alongside":
                _spread_along_ply(calculation)
            if not carried(joint):
                # A strap or toe screws that are declared for a member say nothing of what carries it here.
                calculation.not_checked += calculation.failures
                calculation.failures = []
            if not joint.connectors:
                calculation.unheld = as_declared(joint, calculation.unheld)
                calculation.not_checked = [_of_type(reason, geometry) for reason in calculation.not_checked]
            return calculation

        notes = [f"{described(joint)} alone joins the members."] if joint.connectors else []
        hung = joint.meeting == "butt" and not joint.supported.upright
        gaps = [OFF_HOST()] if on_side and fasteners_above_host(joint, host, supported) else []
        if on_side and not joint.fittings:
            across, _ = faced_shares(joint.supported, joint.host.frame.to_project(joint.host.mesh.vertices))
            gaps += [BESIDE_HOST()] * (across < FACED_WIDTH)
        return Checker(
            calculate,
            close=context.loading_beside(joint, seats=True) if hung else {},
            notes=notes,
            not_checked=gaps,
        )

    def remedy(self, joint: Joint, calculate: Calculate, context: Context, settings: ScrewSettings) -> Remedy | None:
        calculation = calculate(joint)
        if calculation.status != "fail":
            return None
        assert isinstance(joint.geometry, ConnectorGeometry)
        advice = stronger(calculation, joint.geometry.supported_width_mm)
        if any(c.id.startswith("connector_host") and (c.utilisation or 0.0) > 1 for c in calculation.checks):
            advice.append(_against_splitting(joint, calculate))
        return Remedy(summary=" ".join(advice))


def stronger(calculation: Calculation, width_mm: float) -> list[str]:
    """What cures a failing connector, and the member that it holds."""
    used = {check.id: check.utilisation or 0.0 for check in calculation.checks}
    advice = [NO_RESISTANCE.fix] * any(reason.cause is NO_RESISTANCE for reason in calculation.failures)
    if (most := max(used.get(f"connector_{name}", 0.0) for name in (*DIRECTIONS, "interaction"))) > 1:
        advice.append(f"Use a connector whose resistances are {math.ceil(100 * most) / 100:.2f} times these.")
    rest = (
        "supported_shear",
        "supported_bearing",
        "end_bearing",
        "connector_supported_splitting",
        "connector_supported_transverse",
    )
    if (most := max(used.get(name, 0.0) for name in rest)) > 1:
        advice.append(
            f"The supported member needs to be about {math.ceil(width_mm * most)} mm wide (now {width_mm:.0f})."
        )
    return advice


def _spread_along_ply(calculation: Calculation) -> None:
    """The splitting rules are for a force at one place, so here they can only prove a pass."""
    split = [c for c in calculation.checks if c.id.endswith(("_splitting", "_transverse")) and (c.utilisation or 0) > 1]
    calculation.checks = [check for check in calculation.checks if check not in split]
    calculation.not_checked += [PLY_SPLITS()] * bool(split)


def _sizes(joint: Joint, geometry: ConnectorGeometry) -> dict[str, Any]:
    sizes = {name: value for name, value in vars(geometry).items() if name in ConnectorInput.model_fields}
    sizes |= {"mutual": joint.mutual, "at_end": joint.end is not None and joint.meeting in ("butt", "end_to_end")}
    if joint.mutual and not geometry.host_is_post:
        # Which of the two is called the host must not matter.
        for size in ("width", "depth"):
            names = f"host_{size}_mm", f"supported_{size}_mm"
            sizes |= dict.fromkeys(names, min(sizes[name] for name in names))
        sizes |= dict.fromkeys(("top_fastener_mm", "bottom_fastener_mm"), sizes["host_depth_mm"] / 2)
        sizes["host_end_distance_mm"] = None
    return sizes


def _ends_held(joint: Joint, context: Context) -> float:
    near = context.neighbours.ends_near(joint, REACH_WIDTHS * joint.supported.width_mm)
    own, *others = (HeldEnd(one.supported, one.point_mm, one.fittings) for one in (joint, *near))
    return ends_per_piece(own, others, joint.connectors)


def _forces(joint: Joint, case: Case) -> dict[str, Any]:
    load = case.load
    forces = load.model_dump(include={"shear_kN", "axial_kN", "moment_kNm", "duration", "permanent_ratio"})
    if joint.meeting == "resting":
        forces["axial_kN"] = along_kN(load.axial_kN, load.side_kN)
    return forces | {"side_force_kN": load.side_kN, "neighbour_shear_kN": case.close_kN}


def _of_type(reason: Reason, geometry: ConnectorGeometry) -> Reason:
    if reason.cause != NOT_DECLARED:
        return reason
    name = geometry.hardware_type
    return reason.cause(f'The resistances of the connector "{name}" are not known.', topic=name)


def _against_splitting(joint: Joint, calculate: Calculate) -> str:
    geometry = joint.geometry
    assert isinstance(geometry, ConnectorGeometry)
    depth, now = geometry.host_depth_mm, (geometry.top_fastener_mm, geometry.bottom_fastener_mm)
    for step in range(10, int(depth), 10) if not (joint.mutual or geometry.host_is_post) else ():
        top, bottom = max(now[0], min(now[0] + step, 0.9 * depth)), min(now[1], max(now[1] - step, 0.1 * depth))
        trial = replace(joint, geometry=replace(geometry, top_fastener_mm=top, bottom_fastener_mm=bottom))
        if all((c.utilisation or 0.0) <= 1 for c in calculate(trial).checks if c.id.startswith("connector_host")):
            return (
                f"The host would not split if the fasteners reached {step} mm further from its loaded edge. Use a "
                "taller connector, or give top_fastener_mm and bottom_fastener_mm if they do."
            )
    return "The host splits wherever the fasteners are: use a larger one, or reinforce it across the grain."
