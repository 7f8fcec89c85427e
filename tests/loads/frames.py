"""Small structures with their joints written out, so that these tests do not depend on detection."""

from dataclasses import dataclass

import numpy as np
import pytest

from bimjoint.calc.packs import load_pack
from bimjoint.detect import detect
from bimjoint.geometry.space import Frame, box_mesh, cross, unit
from bimjoint.loads import find_forces
from bimjoint.model.analysis import AnalysisSummary
from bimjoint.model.building import Building, Element
from bimjoint.model.geometry import JunctionGeometry
from bimjoint.model.joint import Forces, Joint
from bimjoint.project.loads import LoadSettings
from bimjoint.project.settings import Project
from tests.support.members import bar

C24_KN_PER_M3 = 420 * 9.81 / 1000
C24_E_KPA = 11e6
UP = np.array([0.0, 0.0, 1.0])
KINDS = {"seated": "housing", "resting": "bearing", "corner": "frame_corner"}


def weight(width, depth):
    """kN/m"""
    return width * depth / 1e6 * C24_KN_PER_M3


@dataclass
class Outcome:
    forces: Forces
    summary: AnalysisSummary

    def load(self, joint, combination=None):
        """The named combination, or the one with the most shear."""
        loads = self.forces.loads[joint]
        if combination:
            return next(load for load in loads if load.combination == combination)
        return max(loads, key=lambda load: load.shear_kN)

    def shear(self, joint):
        return self.load(joint).shear_kN

    def applied(self, case):
        return sum(row.applied_kN for row in self.summary.balance if row.case == case)

    def case(self, joint, case):
        return self.load(joint).cases[case].shear_kN

    def doubt(self, joint):
        return " ".join(self.forces.doubts.get(joint, []))

    @property
    def said(self):
        return " ".join(self.summary.assumptions + self.forces.warnings)


class Structure:
    def __init__(self):
        self.members, self.joints, self.elements = {}, [], []

    def add(self, name, start, end, width=100, depth=200, **more):
        self.members[name] = bar(name, start, end, width, depth, **more)

    def block(self, name, ifc_class, low, high, substance="concrete", **more):
        mesh = box_mesh(np.array(low, float), np.array(high, float))
        self.elements.append(Element(name, name, ifc_class, mesh, substance=substance, **more))

    def join(self, supported, host, point, meeting="seated"):
        """The joint's id is "supported/host". Seats and bearings are level."""
        member, point = self.members[supported], np.array(point, float)
        end = "start" if member.frame.to_local(point)[0] < member.length_mm / 2 else "end"
        x = np.eye(3)[0] if member.upright else unit(member.axis * [1, 1, 0]) * (-1 if end == "start" else 1)
        frame = Frame(point, np.array([x, cross(UP, x), UP])) if meeting in ("seated", "resting") else None
        kind, geometry = KINDS.get(meeting, "other"), JunctionGeometry(angle_deg=90)
        name = f"{supported}/{host}"
        self.joints.append(
            Joint(name, kind, "modelled", meeting, self.members[host], member, geometry, point, end, frame=frame)
        )

    def detect(self):
        """Find the joints from the shapes, with measured contacts, and name them as `join` does."""
        self.joints = detect(self.building, Project()).joints
        for joint in self.joints:
            joint.id = f"{joint.supported.name}/{joint.host.name}"
        return self

    def remove(self, joint):
        self.joints = [other for other in self.joints if other.id != joint]

    @property
    def building(self):
        return Building([m for m in self.members.values() if not m.unreadable], structure=self.elements)

    def analyse(self, rules="research", springs=None, imported=None, table=None, **loads):
        """Unfactored by default. Equilibrium is asserted for every structure that any test analyses."""
        settings = LoadSettings(**loads)
        outcome = Outcome(
            *find_forces(self.building, self.joints, load_pack(rules), settings, springs or {}, imported, table)
        )
        for row in outcome.summary.balance if outcome.summary else ():
            assert row.reactions_kN + row.unsupported_kN == pytest.approx(row.applied_kN, rel=1e-4, abs=0.003)
        return outcome


def floor(joists=(50, 650, 1250, 1850, 2450, 3050), span=4000, length=3100, z=3000, tag="", into=None, x=0):
    """Joists along y between girders A and B, which are tenoned into four posts. Contacts are on the centre lines."""
    frame = into or Structure()
    for girder, y in ((f"A{tag}", 0), (f"B{tag}", span)):
        frame.add(girder, (x, y, z - 200), (x + length, y, z - 200), 140, 400, storey=f"L{z}")
        for number, at in enumerate((x, x + length)):
            post = f"P{girder[0]}{number}" + (tag if x else "")
            if post not in frame.members:
                frame.add(post, (at, y, 0), (at, y, 6000), 200, 200)
            frame.join(girder, post, (at, y, z - 350))
    for number, at in enumerate(joists):
        frame.add(f"J{number}{tag}", (x + at, 0, z - 100), (x + at, span, z - 100), storey=f"L{z}")
        frame.join(f"J{number}{tag}", f"A{tag}", (x + at, 0, z - 200))
        frame.join(f"J{number}{tag}", f"B{tag}", (x + at, span, z - 200))
    return frame


def stacked(span=4000, spacing=600, count=5, z=3000, foot=0, into=None, x=0, tag=""):
    """Joists 100 × 200 with their tops at z, lying on girders A and B, which lie on four posts. Call `detect` on it."""
    frame, length = into or Structure(), spacing * (count - 1)
    for girder, y in ((f"A{tag}", 0), (f"B{tag}", span)):
        frame.add(girder, (x - 50, y, z - 400), (x + length + 50, y, z - 400), 100, 400)
        for number, at in enumerate((x, x + length)):
            frame.add(f"P{girder}{number}", (at, y, foot), (at, y, z - 600), 100, 100)
    for number in range(count):
        frame.add(f"J{number}{tag}", (x + number * spacing, -50, z - 100), (x + number * spacing, span + 50, z - 100))
    return frame


def roof(ridge_beam=False, ties=False):
    """Five pairs of rafters, 800 apart, that span 8 m and rise 3 m, on two wall plates."""
    frame = Structure()
    for plate, y in (("S", 0), ("N", 8000)):
        frame.add(plate, (-50, y, -200), (3250, y, -200), 100, 100)
    if ridge_beam:
        frame.add("ridge", (-50, 4000, 2700), (3250, 4000, 2700), 140, 360)
        for number, x in enumerate((-50, 3250)):
            frame.add(f"P{number}", (x, 4000, -250), (x, 4000, 2520), 140, 140)
            frame.join("ridge", f"P{number}", (x, 4000, 2520), "resting")
    for number, x in enumerate(range(0, 3201, 800)):
        for plate, y in (("S", 0), ("N", 8000)):
            rafter = f"R{plate}{number}"
            frame.add(rafter, (x, y, 0), (x, 4000, 3000))
            if ties and plate == "S":
                frame.add(f"T{number}", (x, 0, 0), (x, 8000, 0))
            if ties:
                frame.join(rafter, f"T{number}", (x, y, 0), "butt")
            frame.join(f"T{number}" if ties else rafter, plate, (x, y, -150), "resting")
            if ridge_beam:
                frame.join(rafter, "ridge", (x, 4000, 2850))
        frame.join(f"RS{number}", f"RN{number}", (x, 4000, 3000), "end_to_end")
    return frame


def portal(span=8000, height=4000):
    frame = Structure()
    frame.add("beam", (0, 0, height), (span, 0, height), 160, 600)
    for column, x in (("left", 0), ("right", span)):
        frame.add(column, (x, 0, 0), (x, 0, height), 160, 480)
        frame.join("beam", column, (x, 0, height), "corner")
    return frame
