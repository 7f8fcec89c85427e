"""Members with known cuts, and runs made without a model."""

import atexit

import numpy as np
from manifold3d import Manifold

from bimjoint.calc.result import Stiffness
from bimjoint.fab import build_parts
from bimjoint.geometry.solids import box_solid, moved, to_mesh, to_solid
from bimjoint.geometry.space import Frame, Mesh
from bimjoint.model.building import Building, Member
from bimjoint.model.geometry import JunctionGeometry
from bimjoint.model.joint import Forces, Joint, Screw
from bimjoint.model.results import JointResult, Results
from bimjoint.model.run import Run
from bimjoint.project.fabrication import FabricationSettings
from tests.support.members import WORLD

L, W, D = 1000.0, 120.0, 200.0
FAR = 3000.0


def box(x, y, z):
    return box_solid((x[0], y[0], z[0]), (x[1], y[1], z[1]))


def beyond(*planes):
    """Everything in front of the planes, each given as (normal, point)."""
    solid = box((-FAR, FAR), (-FAR, FAR), (-FAR, FAR))
    for normal, point in planes:
        normal = np.array(normal, float) / np.linalg.norm(normal)
        solid = solid.trim_by_plane(normal.tolist(), float(normal @ point))
    return solid


def rod(start, direction, length, diameter, segments=24):
    z = np.array(direction, float) / np.linalg.norm(direction)
    x = np.cross(z, (0.3, 0.5, 0.7))
    x /= np.linalg.norm(x)
    return Manifold.cylinder(length, diameter / 2, -1, segments).transform(
        np.column_stack([x, np.cross(z, x), z, start])
    )


def tenon(y, z, length=60.0):
    return box((L - length, FAR), (-FAR, FAR), (-FAR, FAR)) - box((0, FAR), y, z)


def beam(name, cuts=(), frame=WORLD, size=(L, W, D), grade="C24", **more):
    """Cuts are given in the member's own coordinates."""
    length, width, depth = size
    solid = box((0, length), (-width / 2, width / 2), (-depth / 2, depth / 2))
    for cut in cuts:
        solid -= cut
    return Member(name, name, name, frame, length, width, depth, to_mesh(solid), grade, **more)


def turned(name, cuts, quarter_turns, end_for_end):
    """The standard beam rolled about its axis and turned end for end, with a blank to suit."""
    angles = (90.0 * quarter_turns, 0.0, 180.0 * end_for_end)
    cuts = [cut.translate((-L / 2, 0, 0)).rotate(angles).translate((L / 2, 0, 0)) for cut in cuts]
    axes = np.array([[0.6, 0.8, 0.0], [-0.64, 0.48, 0.6], [0.48, -0.36, 0.8]])
    size = (L, D, W) if quarter_turns % 2 else (L, W, D)
    return beam(name, cuts, Frame(np.array([500.0, -200.0, 3000.0]), axes), size)


def seated(host, supported, kind, origin, inward, up=(0, 0, 1), source="modelled", screws=()):
    axes = np.array([inward, np.cross(up, inward), up], float)
    point = np.array(origin, float)
    name, geometry = f"J-{host.name}-{supported.name}", JunctionGeometry(angle_deg=90)
    return Joint(
        name, kind, source, "seated", host, supported, geometry, point, frame=Frame(point, axes), screws=list(screws)
    )


def screw(member, entry, direction=(0, 0, 1), length=120.0):
    sizes = {"diameter_mm": 8, "core_diameter_mm": 5, "length_mm": length}
    return Screw(member=member.key, role="host", product="Test 8", entry_mm=entry, direction=direction, **sizes)


def run_of(members, joints=(), status="pass", remedy=None, **building):
    def result(joint):
        names = dict.fromkeys(("host", "host_key", "host_name"), joint.host.key)
        names |= dict.fromkeys(("supported", "supported_key", "supported_name"), joint.supported.key)
        empty = dict.fromkeys(("end", "host_end", "loads", "governing_check", "utilisation"))
        return JointResult(
            id=joint.id, kind=joint.kind, origin=joint.origin, storey="", point_mm=tuple(joint.point_mm), geometry={},
            grade_assumed=False, checks=[], stiffness=Stiffness(), screws=joint.screws, status=status, reasons=[],
            notes=[], remedy=remedy, **names, **empty,
        )  # fmt: skip

    results = Results(
        rules="en1995", version="0", model="test.ifc", assumptions=[], warnings=[], members=[], skipped=[],
        joints=[result(joint) for joint in joints],
    )  # fmt: skip
    return Run(results, Building(list(members), **building), list(joints), Forces())


def parts_of(members, joints=(), **settings):
    fabrication = build_parts(run_of(members, joints), {}, FabricationSettings(**settings))
    assert fabrication.not_made == []
    return fabrication.parts


def tessellated(shape, tolerance=0.002):
    """A cadquery shape as a manifold, so that comparisons use neither the kernel nor the code under test."""
    vertices, triangles = shape.copy().tessellate(tolerance, 0.1)
    points = np.array([vertex.toTuple() for vertex in vertices])
    _, first, inverse = np.unique(points.round(5) + 0.0, axis=0, return_index=True, return_inverse=True)
    triangles = inverse.ravel()[np.array(triangles)]
    solid = to_solid(Mesh(points[first], triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]))
    assert not solid.is_empty()
    return solid


def difference(one, other):
    return (one - other).volume() + (other - one).volume()


def mismatch(part, placement):
    """The symmetric difference between a part's solid and a member's body."""
    member = placement.member
    return difference(moved(tessellated(part.solid), placement.frame, member.frame), to_solid(member.mesh))


_FLOOR, _SEAT = ((0, 1, 0), (0, 30, 0)), ((0, 0, 1), (0, 0, -40))
_SHOULDER = ((1, 0, 0), (L - 30, 0, 0))

# Name: the cuts, and the processings that they must give besides square ends.
CUTS = {
    "housing": ([box((400, 480), (30, FAR), (-40, FAR))], ["Lap"]),
    "double housing": ([box((400, 480), (30, FAR), (-40, FAR)), box((420, 500), (-FAR, -35), (0, FAR))], ["Lap"] * 2),
    "half lap": ([box((300, 420), (-FAR, FAR), (20, FAR))], ["Lap"]),
    "end notch": ([box((L - 90, FAR), (-FAR, FAR), (-FAR, -60))], ["Lap"]),
    "fork": ([box((L - 90, FAR), (-20, 25), (-FAR, FAR))], ["Lap"]),
    "rebate": ([box((-FAR, FAR), (30, FAR), (50, FAR))], ["Lap"]),
    "mitre": ([beyond(((1, 0, 0.6), (L, 0, -100)))], ["JackRafterCut"]),
    "compound cut": ([beyond(((1, 0.4, -0.6), (L, -60, 100)))], ["JackRafterCut"]),
    "point": ([beyond(((1, 0, 1), (L, 0, 20))), beyond(((1, 0, -0.7), (L, 0, 20)))], ["DoubleCut"]),
    "taper": ([beyond(((0.08, 0, 1), (200, 0, 100)))], ["JackRafterCut"]),
    "bevel": ([beyond(((0, 0.4, 1), (0, -60, 100)))], ["LongitudinalCut"]),
    "tenon": ([tenon((-15, 25), (-70, 50))], ["Tenon"]),
    "full-width tenon": ([tenon((-FAR, FAR), (-70, 50))], ["Tenon"]),
    "full-depth tenon": ([tenon((-20, 20), (-FAR, FAR))], ["Tenon"]),
    "notched tenon": ([tenon((-30, 30), (-50, 40)), box((L - 160, FAR), (-FAR, FAR), (-FAR, -50))], ["Tenon", "Lap"]),
    "brace tenon": (
        [
            beyond(((1, 0, 0.5), (L - 70, 0, -100))) - box((0, FAR), (-20, 20), (-FAR, FAR)),
            beyond(((1, 0, 0.5), (L, 0, -100))),
        ],
        ["JackRafterCut", "Tenon"],
    ),
    "skew tenon": (
        [
            beyond(((1, 0.3, 0), (L - 70, -60, 0))) - box((0, FAR), (-FAR, FAR), (-60, 30)),
            beyond(((1, 0.3, 0), (L, -60, 0))),
        ],
        ["JackRafterCut", "Tenon"],
    ),
    "mortise": ([box((400, 440), (0, FAR), (-70, 50))], ["Mortise"]),
    "through mortise": ([box((400, 520), (-FAR, FAR), (-30, 10))], ["Mortise"]),
    "housed mortise": (
        [box((400, 440), (0, FAR), (-40, 50)), box((380, 460), (45, FAR), (-70, FAR))],
        ["Lap", "Mortise"],
    ),
    "end mortise": ([box((L - 80, FAR), (-20, 10), (-70, 50))], ["Mortise"]),
    "slot": ([box((L - 300, FAR), (-6, 6), (-FAR, FAR))], ["Slot"]),
    "blind slot": ([box((300, 600), (0, 12), (-50, FAR))], ["Slot"]),
    "raking slot": ([beyond(((1, 0, 0.4), (700, 0, 0))) ^ box((0, FAR), (-6, 6), (-FAR, FAR))], ["Slot"]),
    "hidden slot": ([box((L - 300, FAR), (-6, 6), (-80, 70))], ["Slot"]),
    "raking blind slot": ([beyond(((1, 0, 0.4), (700, 0, 0))) ^ box((0, FAR), (-6, 6), (-50, FAR))], ["Slot"]),
    "corner slot": (
        [beyond(((1, 0, 0.8), (800, 0, 0)), ((-0.8, 0, 1), (800, 0, 0))) ^ box((0, FAR), (-4, 4), (-FAR, FAR))],
        ["Slot"],
    ),
    "birdsmouth": ([beyond(((-0.5, 0, -0.866), (300, 0, -50)), ((0.866, 0, -0.5), (300, 0, -50)))], ["BirdsMouth"]),
    "open V": ([beyond(((-0.3, 0, 1), (300, 0, 60)), ((0.9, 0, 0.5), (300, 0, 60)))], ["BirdsMouth"]),
    "skew lap": (
        [beyond(((1, 0.5, 0), (400, 0, 0)), ((-1, -0.5, 0), (500, 0, 0)), ((0, 0, 1), (0, 0, 50)))],
        ["Pocket"],
    ),
    "skewed housing": ([beyond(_FLOOR, _SEAT, ((1, 0.5, 0), (400, 30, 0)), ((-1, -0.5, 0), (490, 30, 0)))], ["Pocket"]),
    "sloped housing": (
        [beyond(_FLOOR, ((0, 0.3, 1), (0, 30, -40)), ((1, 0, 0), (400, 0, 0)), ((-1, 0, 0), (480, 0, 0)))],
        ["Pocket"],
    ),
    "diminished housing": (
        [beyond(((0, 1, -0.1), (0, 30, -40)), _SEAT, ((1, 0, 0), (400, 0, 0)), ((-1, 0, 0), (480, 0, 0)))],
        ["Pocket"],
    ),
    "tapered housing": (
        [beyond(_FLOOR, _SEAT, ((1, 0, 0.1), (400, 0, -40)), ((-1, 0, 0.1), (480, 0, -40)))],
        ["Pocket"],
    ),
    "dovetail housing": (
        [beyond(_FLOOR, _SEAT, ((1, -0.25, 0), (400, 30, 0)), ((-1, -0.25, 0), (480, 30, 0)))],
        ["DovetailMortise", "Pocket"],
    ),
    "dovetail": (
        [
            beyond(_SHOULDER, ((-0.25, 1, 0), (L, 40, 0))),
            beyond(_SHOULDER, ((-0.25, -1, 0), (L, -40, 0))),
            box((L - 30, FAR), (-FAR, FAR), (-FAR, -40)),
        ],
        ["DovetailTenon", "Lap"],
    ),
}
# manifold3d reports solids that outlive the interpreter as leaks.
atexit.register(CUTS.clear)
