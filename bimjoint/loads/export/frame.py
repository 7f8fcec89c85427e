"""The sheets of materials, sections, nodes, members, joints and supports.

Members keep their true axes. A joint is a short, stiff, weightless bar with a hinge at its foot on the host's axis,
and a rigid arm from its head to the supported member. So the supported member spans to the host's axis, as in any
centre-line model, and the bar's forces are the joint's.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from bimjoint.geometry.space import Array, cross, unit
from bimjoint.loads.export.names import bar_names
from bimjoint.loads.export.solved import Row, Sheets, SolvedFrame
from bimjoint.loads.solving.frame import GROUND
from bimjoint.loads.structure.links import RIGID, Link

FREEDOMS = ("ux", "uy", "uz", "fix", "fiy", "fiz")
_STIFFNESS = [f"Stiffness {a} [MN/m]" for a in "XYZ"] + [f"Stiffness Fi{a} [MNm/rad]" for a in "xyz"]
_ONE_NODE_M = 0.005
_SHORTEST_JOINT_M = 0.05
_SLIDING_KN_PER_M = 0.1
"""Holds what could float or sway. It takes 1 N where a member moves 10 mm."""
_SPIN_KNM_PER_RAD = 0.1
_TWIST_KNM_PER_RAD = 10.0
"""Keeps a supported member upright on its seat."""
_UP = np.array([0.0, 0.0, 1.0])
_JOINT = "Joint"


class FrameSheets:
    def __init__(self, solved: SolvedFrame) -> None:
        self._solved, self._layout = solved, solved.structure.layout
        self.names = bar_names(self._layout.members)
        self.sheets: Sheets = defaultdict(list)
        self.tapered = [member for member in solved.members if member in solved.structure.bars.tapers]
        self.standing_by: list[int] = []
        """The joints that carry nothing in this reading."""
        self._points: dict[str, Array] = {}
        self._on_member: dict[int, dict[float, str]] = defaultdict(dict)
        self._ways: dict[str, list[Array]] = defaultdict(list)
        self._held: dict[str, tuple[str, Array]] = {}
        self._sections: dict[tuple[str, float, float], str] = {}
        self._materials: dict[tuple[str, float, float, float], str] = {}

    def build(self, ids: Sequence[str]) -> Sheets:
        """`ids` are those of the links' owners."""
        layout, solved, count = self._layout, self._solved, Counter[int]()
        for member in solved.members:
            for at in (0.0, float(layout.length_m[member])):
                self._on_member[member][at] = self._node(layout.at(member, at))
        for link, stiffness in zip(solved.structure.links, solved.stiffness, strict=True):
            if stiffness.any():
                count[link.owner] += 1
                name = ids[link.owner] or f"Unread {link.owner}"
                name += f".{count[link.owner]}" * (count[link.owner] > 1)
                if link.bars[1] != GROUND:
                    self._joint(name, link, stiffness)
                elif _acts(stiffness):
                    self._support(name, link, stiffness)
        acting = {link.owner for link, k in zip(solved.structure.links, solved.stiffness, strict=True) if _acts(k)}
        self.standing_by = [owner for owner in count if owner not in acting and owner < len(layout.joints)]
        joints = self.sheets.pop("StructuralCurveMember", [])
        for member in solved.members:
            self._member(member)
        self.sheets["StructuralCurveMember"] += joints
        for node, (name, held) in self._held.items():
            row: Row = {"Name": name, "Type": "Custom", "Boundary condition": "In node", "Node": node}
            self.sheets["StructuralPointSupport"].append(row | _restraints(held))
        self.sheets["StructuralPointConnection"] = [
            {"Name": name} | _coordinates(layout.project_mm(point) / 1000) for name, point in self._points.items()
        ]
        return self.sheets

    def _node(self, point: Array) -> str:
        name = f"N{len(self._points) + 1}"
        self._points[name] = point
        return name

    def _node_on(self, member: int, station: float) -> str:
        nodes, station = self._on_member[member], min(max(station, 0.0), float(self._layout.length_m[member]))
        nearest = min(nodes, key=lambda at: abs(at - station))
        if abs(nearest - station) >= _ONE_NODE_M:
            nearest, nodes[station] = station, self._node(self._layout.at(member, station))
        return nodes[nearest]

    def _arm(self, node: str, point: Array) -> str:
        """The node at a point that moves rigidly with another."""
        if np.linalg.norm(point - self._points[node]) < 1e-6:
            return node
        far, links = self._node(point), self.sheets["RelConnectsRigidLink"]
        row: Row = {"Name": f"RL{len(links) + 1}", "Nodes": f"{node}; {far}", "Hinge position": "None"}
        links.append(row | dict.fromkeys(FREEDOMS, "Rigid"))
        return far

    def _pivot(self, link: Link, side: int) -> str:
        member, station = link.bars[side], link.stations_m[side]
        node = self._node_on(member, station)
        return node if link.arms_m is None else self._arm(node, self._layout.at(member, station) + link.arms_m[side])

    def _joint(self, name: str, link: Link, stiffness: Array) -> None:
        layout, member = self._layout, link.bars[0]
        foot, carried = self._pivot(link, 1), self._node_on(member, link.stations_m[0])
        along = layout.axes[member, 2 if layout.upright[member] else 0] * [1, 1, 0]
        along = cross(link.springs[0].axis, _UP) if link.springs else along
        along = unit(along) if along @ along > 1e-6 else np.eye(3)[0]
        offset = self._points[carried] - self._points[foot]
        x = self._free_way(foot, link, along, offset)
        head = self._arm(carried, self._points[foot] + x * max(float(offset @ x), _SHORTEST_JOINT_M))
        z = along if x[2] else _UP
        axes, (level, _, vertical) = np.array([x, cross(z, x), z]), _sliding(stiffness)
        held = np.append(np.where(abs(axes[:, 2]) > 0.5, vertical, level), np.zeros(3))
        turning = [(_UP if layout.upright[member] else along, _TWIST_KNM_PER_RAD * _acts(stiffness))]
        for axis, spring in (*turning, *((spring.axis, spring.sliding) for spring in link.springs)):
            held[3 + int(abs(axes @ axis).argmax())] = spring
        section = self._section(self._material(_JOINT, "Other", 0.0, 210_000.0, 81_000.0), 200.0, 200.0)
        self._bar(name, "General", section, [foot, head], z, "Joints")
        hinge: Row = {"Name": f"H {name}", "Member": name, "Position": "Begin"}
        self.sheets["RelConnectsStructuralMember"].append(hinge | _restraints(held))

    def _free_way(self, foot: str, link: Link, along: Array, offset: Array) -> Array:
        """Towards the supported member, but not along the host or another joint's bar, which programs would join."""
        ways = [sense * way for way in (_UP, along, cross(_UP, along)) for sense in (1, -1)]
        taken = self._ways[foot] or [self._layout.axis[link.bars[1]] * sense for sense in (1, -1)]
        way = max(ways, key=lambda way: (max(way @ other for other in taken) < 0.99, round(float(way @ offset), 6)))
        self._ways[foot] = [*taken, way]
        return way

    def _support(self, name: str, link: Link, stiffness: Array) -> None:
        held = np.zeros(6)
        held[:3] = _sliding(stiffness)
        held[3 + int(abs(self._layout.axis[link.bars[0]]).argmax())] = _TWIST_KNM_PER_RAD
        held[3:] = np.maximum(held[3:], RIGID * bool(link.springs))
        self._hold(self._pivot(link, 0), name, held)

    def _hold(self, node: str, name: str, held: Array) -> None:
        """A node takes one support."""
        name, before = self._held.get(node, (name, np.zeros(6)))
        self._held[node] = name, before + held

    def _member(self, member: int) -> None:
        layout, bars, timber = self._layout, self._solved.structure.bars, self._layout.members[member]
        grade = self._solved.pack.grade(timber.grade, timber.width_mm, timber.depth_mm)
        material = self._material(timber.grade, "Timber", grade.rho_mean_kg_m3, grade.E_0_mean_MPa, grade.G_mean_MPa)
        depth, width = timber.depth_mm, timber.width_mm
        if member in bars.tapers:
            axial, _, bending, _ = bars.rigidity[member].tolist()
            depth = 1000 * (12 * bending / axial) ** 0.5
            width = 1000 * axial / grade.E_0_mean_MPa / depth
        nodes = [node for _, node in sorted(self._on_member[member].items())]
        kind = "Column" if timber.upright else "Rafter" if layout.inclined[member] else "Beam"
        section = self._section(material, round(depth, 1), round(width, 1))
        self._bar(self.names[member], kind, section, nodes, layout.axes[member, 2], timber.storey or "Timber")
        weak = np.array([_SLIDING_KN_PER_M, _SLIDING_KN_PER_M, 0, *[_SPIN_KNM_PER_RAD] * 3])
        self._hold(max(nodes[0], nodes[-1], key=lambda n: self._points[n][2]), f"Stabiliser {member + 1}", weak)

    def _bar(self, name: str, kind: str, section: str, nodes: list[str], z: Array, layer: str) -> None:
        first, *inner, last = nodes
        row: Row = {"Name": name, "Type": kind, "Cross section": section, "Nodes": f"{first}; {last}"}
        row |= {"Segments": "Line", "Begin node": first, "End node": last, "Internal nodes": "; ".join(inner)}
        row |= {"Length [m]": float(np.linalg.norm(self._points[last] - self._points[first]))}
        row |= {"Geometrical shape": "Line", "LCS": "z by vector", "LCS Rotation [deg]": 0}
        row |= _coordinates(z)
        row["System line"] = "Centre"
        for model in ("Structural", "Analysis"):
            row |= {f"{model} {a} Eccentricity of {end} Node [mm]": 0 for a in "YZ" for end in ("Beg", "End")}
        self.sheets["StructuralCurveMember"].append(row | {"Layer": layer, "Behaviour in analysis": "Standard"})

    def _material(self, quality: str, kind: str, density: float, e: float, g: float) -> str:
        if (key := (quality, density, e, g)) not in self._materials:
            alike = sum(other[0] == quality for other in self._materials)
            self._materials[key] = name = quality + f" ({alike + 1})" * bool(alike)
            row: Row = {"Name": name, "Type": kind, "Quality": quality, "Unit mass [kg/m3]": density}
            self.sheets["StructuralMaterial"].append(row | {"E modulus [MPa]": e, "G modulus [MPa]": g})
        return self._materials[key]

    def _section(self, material: str, depth_mm: float, width_mm: float) -> str:
        if (key := (material, depth_mm, width_mm)) not in self._sections:
            self._sections[key] = name = f"{width_mm:g}x{depth_mm:g} {material}"
            row: Row = {"Name": name, "Material": material, "Cross-section type": "Parametric", "Shape": "Rectangle"}
            self.sheets["StructuralCrossSection"].append(row | {"Parameters [mm]": f"{depth_mm:g};{width_mm:g}"})
        return self._sections[key]


def _acts(stiffness: Array) -> bool:
    return bool(stiffness.max() > _SLIDING_KN_PER_M)


def _sliding(stiffness: Array) -> Array:
    level, vertical = max(*stiffness[:2], _SLIDING_KN_PER_M), stiffness[2] * (stiffness[2] > _SLIDING_KN_PER_M)
    return np.array([level, level, vertical])


def _coordinates(point: Array) -> Row:
    return {f"Coordinate {axis} [m]": value + 0.0 for axis, value in zip("XYZ", point.round(9).tolist(), strict=True)}


def _restraints(held: Array) -> Row:
    """From stiffnesses in kN and m."""
    kinds = ["Rigid" if k >= RIGID else "Flexible" if k else "Free" for k in held.tolist()]
    values = [k / 1000 if kind == "Flexible" else "" for k, kind in zip(held.tolist(), kinds, strict=True)]
    return dict(zip([*FREEDOMS, *_STIFFNESS], [*kinds, *values], strict=True))
