"""Small frames, found by the real detection and assessed under given forces."""

from bimjoint.assess import Assessor
from bimjoint.calc import load_pack
from bimjoint.model.building import Building
from bimjoint.model.joint import Forces, JointLoad
from bimjoint.project.design import DesignSettings
from bimjoint.screws import attach_modelled
from tests.support.members import bar
from tests.support.reading import joints_of


def floor(joists, *, b=160, d=300, seat=90, t=40, w=100, notch=0, cuts=(), grade="C24", cut=True):
    """A girder along y from -2000 to 2000, with its faces at x = 0 and b and its underside at z = 0.

    `joists` maps a name to (y, side): side 0 enters at x = 0, and side 1 at x = b.
    """
    members, pockets = [], list(cuts)
    for name, (y, side) in joists.items():
        face, into = (b, -1) if side else (0, 1)
        inner, far = face + into * t, face - into * 2000
        low, high = sorted((face, inner))
        pockets.append(((low - (not side), y - w / 2, seat), (high + side, y + w / 2, d + 1)))
        ledge = [((low - side, y - w, seat - notch - 1), (high + (not side), y + w, seat))]
        z = (seat - notch + d) / 2
        ends = ((far, y, z), (inner if cut else face, y, z))
        members.append(bar(name, *ends, w, d - seat + notch, ledge if notch and cut else []))
    return [bar("girder", (b / 2, -2000, d / 2), (b / 2, 2000, d / 2), b, d, pockets if cut else cuts, grade), *members]


class Scene:
    """Joints and loads go by the name of the supported member. A load is a shear, a JointLoad's fields, or a list."""

    def __init__(self, members, loads, *, rules="en1995", doubts=(), hardware=(), connectors=(), **design):
        self.building = Building(members, hardware=list(hardware))
        self.joints = joints_of(self.building, connectors=list(connectors))
        self.named = {joint.supported.name: joint for joint in self.joints if joint.kind != "other"}
        forces = Forces(doubts={self.named[name].id: ["Part of its load has no path."] for name in doubts})
        for name, given in loads.items():
            rows = given if isinstance(given, list) else [given]
            forces.loads[self.named[name].id] = [
                JointLoad(**row) if isinstance(row, dict) else JointLoad(shear_kN=row) for row in rows
            ]
        self.assessor = Assessor(self.joints, forces, load_pack(rules), DesignSettings(**design))
        attach_modelled(self.building, self.joints, self.assessor.context)

    def assess(self, name):
        return self.assessor.assess(self.named[name])

    def __getitem__(self, name):
        return self.assess(name).calculation
