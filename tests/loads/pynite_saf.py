"""Another analysis program: it builds a SAF workbook in PyNiteFEA by the specification, and adds its results."""

from itertools import pairwise
from unittest.mock import patch

import numpy as np
import openpyxl
from Pynite import FEModel3D
from Pynite.Member3D import Member3D

FREEDOMS = ("ux", "uy", "uz", "fix", "fiy", "fiz")
STIFFNESS = [f"Stiffness {a} [MN/m]" for a in "XYZ"] + [f"Stiffness Fi{a} [MNm/rad]" for a in "xyz"]
RESULTS = ["Result on", "Member", "Result for", "Load case", "Load combination", "Section at [m]", "Index"]
RESULTS += ["N [kN]", "Vy [kN]", "Vz [kN]", "Mx [kNm]", "My [kNm]", "Mz [kNm]"]
SAF_SIGNS = np.array([1, -1, -1, -1, -1, 1])
RIGID = 1e8


def rows_of(book, name):
    header, *rows = book[name].values if name in book else [()]
    return [dict(zip(header, row, strict=True)) for row in rows]


def xyz(row):
    return np.array([row[f"Coordinate {axis} [m]"] for axis in "XYZ"])


def stiffnesses(row):
    given = {"Rigid": RIGID, "Free": 0.0}
    return [given.get(row[way], 1000 * (row.get(k) or 0)) for way, k in zip(FREEDOMS, STIFFNESS, strict=True)]


def hinged(length, springs):
    """The stiffness matrix of a rigid bar with springs at its start."""
    stretch = np.hstack([-np.eye(6), np.eye(6)])
    stretch[1, 11], stretch[2, 10] = -length, length
    return stretch.T @ np.diag(springs) @ stretch


class Program:
    """PyNite has neither rigid links nor end springs, so those bars get their stiffness matrix from `hinged`."""

    def __init__(self, path):
        self.book, self.model = book, model = openpyxl.load_workbook(path), FEModel3D()
        self.points = {row["Name"]: xyz(row) for row in rows_of(book, "StructuralPointConnection")}
        for name, point in self.points.items():
            model.add_node(name, *point)
        for row in rows_of(book, "StructuralMaterial"):
            model.add_material(row["Name"], 1000 * row["E modulus [MPa]"], 1000 * row["G modulus [MPa]"], 0.3, 0)
        self.materials, self.bars, self.springs = {}, {}, {}
        for row in rows_of(book, "StructuralCrossSection"):
            h, b = (float(size) / 1000 for size in row["Parameters [mm]"].split(";"))
            torsion = max(b, h) * min(b, h) ** 3 * (1 / 3 - 0.21 * min(b, h) / max(b, h))
            model.add_section(row["Name"], b * h, b * h**3 / 12, h * b**3 / 12, torsion)
            self.materials[row["Name"]] = row["Material"]
        hinges = {row["Member"]: row for row in rows_of(book, "RelConnectsStructuralMember")}
        for row in rows_of(book, "StructuralCurveMember"):
            self._member(row, hinges.get(row["Name"]))
        for row in rows_of(book, "RelConnectsRigidLink"):
            self._element(*row["Nodes"].split("; "), next(iter(self.materials)), springs=stiffnesses(row))
        self.supports = {row["Name"]: row for row in rows_of(book, "StructuralPointSupport")}
        for row in self.supports.values():
            for way, k in zip(("DX", "DY", "DZ", "RX", "RY", "RZ"), stiffnesses(row), strict=True):
                model.def_support_spring(row["Node"], way, k or None)
        self.cases = [row["Name"] for row in rows_of(book, "StructuralLoadCase")]
        for case in self.cases:
            model.add_load_combo(case, {case: 1.0})
        self._loads()
        plain = Member3D._ke_unc

        def stiffness(bar):
            springs = self.springs.get((bar.i_node.name, bar.j_node.name))
            return plain(bar) if springs is None else hinged(bar.L(), springs)

        with patch.object(Member3D, "_ke_unc", stiffness):
            model.analyze_linear(check_stability=False)
            self.sections = {name: self._sections(bar) for name, bar in self.bars.items()}

    def _element(self, first, last, section, z=None, springs=None):
        name = self.model.add_member(f"E{len(self.model.members)}", first, last, self.materials[section], section)
        element = self.model.members[name]
        if z is not None:
            _, old_y, old_z = element.T()[:3, :3]
            element.rotation = np.degrees(np.arctan2(-z @ old_y, z @ old_z))
            assert element.T()[2, :3] @ z > 0.999
        if springs is not None:
            self.springs[first, last] = springs
        # PyNite would join it to every node that it passes, and not just to those that the workbook names.
        element.descritize = lambda: self._whole(element)
        return element

    def _whole(self, element):
        names = (element.material.name, element.section.name, element.rotation)
        sub = Member3D(self.model, element.name, element.i_node, element.j_node, *names)
        sub.DistLoads, sub.PtLoads, sub.active = element.DistLoads, element.PtLoads, dict.fromkeys(self.cases, True)
        element.sub_members = {element.name: sub}

    def _member(self, row, hinge):
        assert row["LCS"] == "z by vector"
        first, last = row["Nodes"].split("; ")
        start, run = self.points[first], self.points[last] - self.points[first]
        length = np.linalg.norm(run)
        nodes = [first, last, *(row["Internal nodes"] or "").replace(";", " ").split()]
        stations = {float(np.linalg.norm(self.points[node] - start)): node for node in nodes}
        for at in () if hinge else np.linspace(0, length, 6):
            if min(abs(at - other) for other in stations) > 0.15:
                stations[at] = self.model.add_node(f"{row['Name']} {at}", *(start + run * at / length))
        assert not hinge or hinge["Position"] == "Begin"
        springs = hinge and stiffnesses(hinge)
        pieces = [
            (a, b, self._element(stations[a], stations[b], row["Cross section"], xyz(row), springs))
            for a, b in pairwise(sorted(stations))
        ]
        self.bars[row["Name"]] = pieces

    def _loads(self):
        for row in rows_of(self.book, "StructuralPointAction"):
            at, pieces = row["Position x [m]"], self.bars[row["Reference member"]]
            a, b, element = next((piece for piece in pieces if at <= piece[1]), pieces[-1])
            load = (f"F{row['Direction']}", row["Value [kN]"])
            if min(at - a, b - at) < 1e-5:
                node = element.i_node if at - a < 1e-5 else element.j_node
                self.model.add_node_load(node.name, *load, row["Load case"])
            else:
                self.model.add_member_pt_load(element.name, *load, at - a, row["Load case"])
        for row in rows_of(self.book, "StructuralCurveAction"):
            ends, sizes = [row["Start point [m]"], row["End point [m]"]], [row[f"Value {n} [kN/m]"] for n in (1, 2)]
            for a, b, element in self.bars[row["Member"]]:
                low, high = max(a, ends[0]), min(b, ends[1])
                if high > low + 1e-7:
                    values = (*np.interp([low, high], ends, sizes), low - a, min(high - a, element.L()))
                    self.model.add_member_dist_load(element.name, f"F{row['Direction']}", *values, row["Load case"])

    def _sections(self, pieces):
        """By case, each station with the forces that the further part puts on the nearer."""
        found = {case: [] for case in self.cases}
        for a, b, element in pieces:
            for case in self.cases:
                ends = element.sub_members[element.name].f(case).ravel()
                found[case] += [(a, -ends[:6]), (b, ends[6:])]
        return found

    def reaction(self, support, case):
        row = self.supports[support]
        node = self.model.nodes[row["Node"]]
        return -np.array([node.DX[case], node.DY[case], node.DZ[case]]) * stiffnesses(row)[:3]

    def save(self, path, change=lambda book: None):
        """With results, as changed by a function of the workbook."""
        self.book.save(path)
        book = openpyxl.load_workbook(path)
        sheet = book.create_sheet("ResultInternalForce1D")
        sheet.append(RESULTS)
        for name, cases in self.sections.items():
            for case, sections in cases.items():
                for index, (at, forces) in enumerate(sections, 1):
                    sheet.append(["On beam", name, "Load case", case, None, at, index, *(forces * SAF_SIGNS).tolist()])
        change(book)
        book.save(path)
        return path
