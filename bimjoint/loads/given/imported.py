"""Joint forces from the member-end results of another program's analysis."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from bimjoint.geometry.space import Array
from bimjoint.loads.design.combinations import CombinationRules
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.given.combining import DesignCase, combined_loads
from bimjoint.loads.given.conventions import read_end_forces
from bimjoint.loads.loading.columns import Column
from bimjoint.loads.structure.layout import Layout, counted, listed
from bimjoint.model.building import Member
from bimjoint.model.imported import AnalysisMember, ImportedAnalysis, ResultSet
from bimjoint.model.joint import Forces, Joint
from bimjoint.project.loads import Case
from bimjoint.reasons import Cause

_SOURCE = "The IFC file's analysis model"
_UNBALANCED = Cause(
    "imported_forces_unbalanced",
    "Some of its imported results are missing, or are not in equilibrium.",
    "Export the results of every analysis member, or give area loads or a load table.",
)
_UNEXPLAINED = Cause(
    "imported_forces_unexplained",
    "The file does not show that its analysis results are factored design forces, or what loads they are.",
    "Export ultimate combinations, or load cases with their kinds; or give area loads or a load table.",
)
_THROUGH_NODE = Cause(
    "imported_load_through_node",
    "A load comes down right above these bearings, and the forces of the member between do not show it.",
    "Give the results as SAF or as a table of member forces, or these joints' forces in a load table.",
)
_PLAY_M = 0.1
_End = tuple[AnalysisMember, int]


def imported_forces(
    members: list[Member], joints: list[Joint], imported: ImportedAnalysis, rules: CombinationRules
) -> tuple[Forces, list[str]]:
    """The forces, and sentences that say what was used."""
    forces = Forces(warnings=list(imported.warnings))
    sets, trusted = _usable(imported.results, rules.factored)
    if not sets:
        return forces, []
    layout = Layout(members, joints)
    rows = [(column, end) for column, results in enumerate(sets) for end in results.forces]
    curves = list(dict.fromkeys(end.member for _, end in rows))
    physical = _match(layout, curves)
    ends = {number: found for number, found in _ends_at_joints(layout, physical) if found}
    if not ends:
        forces.warnings.append("No member-end result of the model's analysis is at a timber joint, so none is used.")
        return forces, []

    reading = read_end_forces([end for _, end in rows], np.array(["wind" not in sets[c].actions for c, _ in rows]))
    wrenches: dict[AnalysisMember, Array] = {curve: np.full((2, 6, len(sets)), np.nan) for curve in curves}
    for (column, end), wrench, balanced in zip(rows, reading.wrenches, reading.balanced, strict=True):
        wrenches[end.member][..., column] = wrench if balanced else np.nan
    found = [layout.joints[number] for number in ends]
    at_joints = np.array([sum(_moved(wrenches, end, j) for end in ends[n]) for n, j in zip(ends, found, strict=True)])
    for joint, wrench in zip(found, at_joints, strict=True):
        if np.isnan(wrench).any():
            forces.doubts[joint.id] = [_UNBALANCED()]
        if not trusted:
            forces.doubts.setdefault(joint.id, []).append(_UNEXPLAINED())
    for number in _loaded_from_above(layout, list(ends), imported.loaded_nodes_mm):
        forces.doubts.setdefault(layout.joints[number].id, []).append(_THROUGH_NODE())
    used = _add_loads(forces, found, np.nan_to_num(at_joints), sets, trusted, rules)
    if not rules.factored and sets[0].kind == "ultimate":
        forces.warnings.append(
            "The IFC file's results are factored, and so about 1.5 times too high for allowable stress design. Export "
            "its load cases too, or choose a rule pack for strength design."
        )
    unmatched = [curve.name for curve in curves if curve not in physical]
    notes = [
        f"{counted(len(found), 'joint')} take their forces from the IFC file's analysis model: {used}.",
        f"Its member-end results are read as {reading.description}.",
    ]
    if unused := [results.name for results in imported.results if results not in sets]:
        notes.append(f"Its other results are not used: {listed(unused)}.")
    if unmatched:
        notes.append(f"No timber member matches {counted(len(unmatched), 'analysis member')}: {listed(unmatched)}.")
    return forces, notes


def _usable(results: list[ResultSet], factored: bool) -> tuple[list[ResultSet], bool]:
    """Design combinations; else load cases that can be combined; else whatever there is, which proves nothing.

    Where the design is not for `factored` loads, the load cases come first.
    """
    cases = [r for r in results if r.kind == "case"]
    explained = all(None not in r.actions for r in cases) and any("dead" in r.actions for r in cases)
    if (ultimate := [r for r in results if r.kind == "ultimate"]) and (factored or not explained):
        return ultimate, True
    return (cases, True) if explained else (results, False)


def _match(layout: Layout, curves: list[AnalysisMember]) -> dict[AnalysisMember, int]:
    """The timber member that each analysis member lies in: the one that the file names, or the nearest parallel one."""
    middles = layout.metres(np.array([curve.ends_mm.mean(axis=0) for curve in curves]))
    candidates = defaultdict(list)
    for point, member, distance in zip(*(column.tolist() for column in layout.near(middles, 0.5)), strict=True):
        curve = curves[point]
        named = curve.guid == layout.members[member].guid
        if abs(curve.axes[0] @ layout.axis[member]) > 0.98 and (named or (curve.guid is None and distance < 0.05)):
            offset = np.cross(middles[point] - layout.start_m[member], layout.axis[member])
            candidates[curve].append((round(distance, 3), float(offset @ offset), member))
    return {curve: min(found)[2] for curve, found in candidates.items()}


def _ends_at_joints(layout: Layout, physical: dict[AnalysisMember, int]) -> Iterator[tuple[int, list[_End]]]:
    """For each joint, the ends of the supported member's analysis members at the node that stands for it."""
    ends: dict[int, list[tuple[float, _End]]] = defaultdict(list)
    for curve, member in physical.items():
        stations = (layout.metres(curve.ends_mm) - layout.start_m[member]) @ layout.axis[member]
        ends[member] += [(float(at), (curve, end)) for end, at in enumerate(stations)]
    for number, (joint, (member, host)) in enumerate(zip(layout.joints, layout.pairs, strict=True)):
        # The force along a shared length, or between mere neighbours, is at no node.
        if member not in ends or joint.meeting in ("alongside", "crossing"):
            continue
        at = float((layout.points_m[number] - layout.start_m[member]) @ layout.axis[member])
        node = min((station for station, _ in ends[member]), key=lambda station: abs(station - at))
        if abs(node - at) < max(layout.width_m[host], layout.depth_m[host]) / 2 + _PLAY_M:
            yield number, [end for station, end in ends[member] if abs(station - node) < 0.002]


def _loaded_from_above(layout: Layout, numbers: list[int], loaded_mm: list[Array]) -> Iterator[int]:
    """The bearings on which a nodal load or another member presses, through the member that lies on them."""
    loaded = layout.metres(np.reshape(loaded_mm, (-1, 3)))
    standing = defaultdict(list)
    for number, pair in enumerate(layout.pairs):
        if sense := layout.senses[number]:
            standing[pair[int(sense > 0)]].append(layout.points_m[number])
    for number in numbers:
        (member, host), point = layout.pairs[number], layout.points_m[number]
        if layout.joints[number].meeting != "resting" or layout.upright[member]:
            continue
        offsets = np.vstack([loaded, *standing[member]]) - point
        reach = max(layout.width_m[host], layout.depth_m[host]) / 2 + _PLAY_M
        near = np.linalg.norm(offsets, axis=1) < reach + layout.depth_m[member]
        if (near & (abs(offsets @ layout.axis[member]) < reach)).any():
            yield number


def _moved(wrenches: dict[AnalysisMember, Array], end: _End, joint: Joint) -> Array:
    """An end's force and moment; for a corner, about the corner's own point."""
    curve, which = end
    wrench = wrenches[curve][which].copy()
    if joint.meeting == "corner":
        wrench[3:] += np.cross((curve.ends_mm[which] - joint.point_mm) / 1000, wrench[:3], axisb=0, axisc=0)
    return wrench


def _add_loads(
    forces: Forces, joints: list[Joint], wrenches: Array, sets: list[ResultSet], combine: bool, rules: CombinationRules
) -> str:
    """Add the loads of wrenches (joints, 6, sets), and say how they were made."""
    names, unit = listed((results.name for results in sets), most=8), np.eye(len(sets))
    if combine and sets[0].kind == "case":
        cases: list[Case] = [action for results in sets for action in results.actions if action]
        jobs = [
            DesignCase(Envelope([Column(case) for case in cases]), c, unit, True) for c in rules.combine(set(cases))
        ]
        used = f"the load cases {names}, combined by {rules.source}"
    else:
        jobs = [
            DesignCase.as_it_is(results.name, rules.duration([action or "live" for action in results.actions]), column)
            for results, column in zip(sets, unit, strict=True)
        ]
        used = f"{names}, with no further factor"
        if any(None in results.actions for results in sets):
            used += ", and with the live load's duration where the file does not say what the loads are"
    for job in jobs:
        for joint, loads in zip(joints, combined_loads(forces, joints, wrenches, job, _SOURCE), strict=True):
            forces.loads.setdefault(joint.id, []).extend(loads)
    return used
