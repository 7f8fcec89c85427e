"""Small structures taken through the member checks."""

import numpy as np

from bimjoint.assess.members.checker import MemberChecker, lasting_shares
from bimjoint.calc.packs import load_pack
from bimjoint.geometry.solids import to_mesh, to_solid
from bimjoint.kinds import cutter
from bimjoint.loads import find_forces
from bimjoint.measure.wood import Woods
from bimjoint.project.settings import Project
from tests.loads.frames import Structure

F_M, F_C, F_V = (strength * 0.8 / 1.3 for strength in (24, 21, 4 * 0.67))
"""Of C24 under medium-term load."""


def loaded(frame, project, table=None):
    pack = load_pack(project.rules)
    lasting = lasting_shares(pack, project)
    return find_forces(frame.building, frame.joints, pack, project.loads, {}, None, table, lasting)[0]


def checked(frame, rules="en1995", members=None, table=None, **loads):
    """Each member's result, by name."""
    project = Project(rules=rules, members=members or {}, loads=loads)
    forces, woods = loaded(frame, project, table), Woods(frame.joints, cutter)
    found = MemberChecker(frame.joints, forces, woods, load_pack(rules), project).check_all(frame.building.members)
    return {name: found[member.key].result for name, member in frame.members.items()}


def of(result, name):
    return next(check for check in result.checks if check.id == name)


def codes(result):
    return [reason.code for reason in result.reasons]


def single(start, end, width=100, depth=200):
    frame = Structure()
    frame.add("M", start, end, width, depth)
    return frame


def held(*places, name="M", holds="pinned"):
    return [{"name": name, "at": at, "holds": holds} for at in places]


def line(kN_per_m, case="live", name="M", **more):
    return {"name": name, "case": case, "kN_per_m": kN_per_m, **more}


def point(kN, at="end", case="live", name="M", **more):
    return {"name": name, "case": case, "kN": kN, "at": at, **more}


def beam(length=4000, *section):
    return single((0, 0, 3000), (length, 0, 3000), *section)


def cut(frame, solid, name="M"):
    member = frame.members[name]
    member.mesh = to_mesh(to_solid(member.mesh) - solid)
    return frame


def k_c(length, side):
    slenderness = length / side * 12**0.5 / np.pi * (21 / 7400) ** 0.5
    k = 0.5 * (1 + 0.2 * (slenderness - 0.3) + slenderness**2)
    return 1 / (k + (k * k - slenderness**2) ** 0.5)
