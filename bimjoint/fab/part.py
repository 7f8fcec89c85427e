"""Parts: what is made once and used wherever identical members lie."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import cadquery as cq
import numpy as np
from manifold3d import Manifold

from bimjoint.fab.blank import TOLERANCE_MM, Blank
from bimjoint.fab.btlx.operation import Operation
from bimjoint.fab.facets import Facets
from bimjoint.fab.features import Machining
from bimjoint.fab.solids import shaped_body
from bimjoint.fab.timber import OrderedTimber, keeps_top, screw_type
from bimjoint.geometry.solids import to_mesh
from bimjoint.geometry.space import Array, Frame
from bimjoint.model.building import Member
from bimjoint.model.joint import Screw

FlagCode = Literal[
    "joint_fails",
    "member_fails",
    "joint_not_checked",
    "joint_no_load",
    "remedy_not_adopted",
    "joint_proposed",
    "corner_cuts_added",
    "peg_holes_added",
    "no_joints",
    "grade_assumed",
    "missing_from_btlx",
    "btlx_unconfirmed",
    "geometry",
    "thin_wall",
    "closed_at_both_ends",
    "cannot_be_put_in",
    "needs_screws",
]
_HEADLINES: dict[FlagCode, str] = {
    "joint_fails": "A JOINT FAILS.",
    "member_fails": "THE MEMBER FAILS.",
    "missing_from_btlx": "CUTS ARE MISSING FROM THE BTLX.",
    "cannot_be_put_in": "A JOINT CANNOT BE PUT TOGETHER.",
    "geometry": "Check the geometry.",
    "thin_wall": "A wall is thin.",
    "needs_screws": "Needs {screws}.",
    "joint_not_checked": "A joint is not checked.",
    "joint_no_load": "A joint has no load.",
    "remedy_not_adopted": "Screws are offered but not drilled.",
    "joint_proposed": "A joint is proposed, not modelled.",
    "corner_cuts_added": "A corner has cuts that are not in the model.",
    "peg_holes_added": "It has peg holes that are not in the model.",
    "closed_at_both_ends": "Cannot be dropped in.",
    "no_joints": "No joint was found or checked.",
    "grade_assumed": "The grade is assumed for the checks only.",
    "btlx_unconfirmed": "Check the BTLx in a viewer.",
}


@dataclass(frozen=True)
class Flag:
    """A reason to look twice before cutting a part."""

    code: FlagCode
    message: str
    joint: str | None = None


@dataclass(eq=False)
class Placement:
    """One member, as a part put in its place."""

    member: Member
    frame: Frame
    """The part's axes in project coordinates."""
    screws: list[tuple[str, Screw]] = field(default_factory=list)
    """The screws that enter it, each with its joint's id."""

    @property
    def keeps_top(self) -> bool:
        return keeps_top(self.member)

    @property
    def kind(self) -> list[str]:
        """What must agree, besides the shape, for two members to be one part."""
        timber = OrderedTimber.of(self.member)
        screws = sorted(screw_type(screw) for _, screw in self.screws)
        return [timber.material, timber.grade, "top up" if self.keeps_top else "", *screws]

    @property
    def screw_points(self) -> Array:
        """Each screw's head and tip, in part coordinates."""
        ends = [np.add(s.entry_mm, np.outer((0, s.length_mm), s.direction)) for _, s in self.screws]
        return self.frame.to_local(np.reshape(ends, (-1, 3)))


@dataclass(eq=False)
class Part:
    number: int
    solid: cq.Shape
    """The machined timber in mm, in part coordinates."""
    machining: Machining
    operations: list[Operation]
    placements: list[Placement]
    flags: list[Flag]
    failing: dict[int, list[str]] = field(default_factory=dict)
    """By operation number, the failing joints that the cut belongs to."""

    @property
    def id(self) -> str:
        return f"P{self.number:03}"

    @property
    def blank(self) -> Blank:
        return self.machining.blank

    @property
    def timber(self) -> OrderedTimber:
        return OrderedTimber.of(self.placements[0].member)

    @cached_property
    def volume_mm3(self) -> float:
        return self.solid.Volume()

    @cached_property
    def body(self) -> Manifold:
        """Without its drillings."""
        return shaped_body(self.machining)[0].simplify(TOLERANCE_MM / 2)

    @cached_property
    def facets(self) -> Facets:
        return Facets(to_mesh(self.body), TOLERANCE_MM)

    @cached_property
    def corners(self) -> Array:
        """The points of `body` in which three faces meet. Its mesh has others, on its edges and in its faces."""
        facets, planes = self.facets, defaultdict(set)
        for triangle, plane in zip(
            *(a[~facets.slivers] for a in (facets.mesh.triangles, facets.plane_of)), strict=True
        ):
            for vertex in triangle.tolist():
                planes[vertex].add(int(plane))
        meeting = [v for v, own in planes.items() if np.linalg.matrix_rank(facets.planes[list(own), :3], 2e-3) == 3]
        return facets.mesh.vertices[sorted(meeting)]

    @property
    def screw_summary(self) -> str:
        """Those of one piece."""
        counts = Counter(screw_type(screw) for _, screw in self.placements[0].screws)
        return "; ".join(f"{count} of {name}" for name, count in sorted(counts.items()))

    @property
    def flag_summary(self) -> list[str]:
        """One sentence for each kind of flag, the gravest first."""
        codes = {flag.code for flag in self.flags}
        count = len(self.placements[0].screws)
        screws = f"{count} screw{'s' * (count != 1)}"
        return [headline.format(screws=screws) for code, headline in _HEADLINES.items() if code in codes]

    def placed(self, placement: Placement) -> cq.Shape:
        """The solid in project coordinates."""
        return self.solid.moved(location(placement.frame))


@dataclass(frozen=True)
class NotMade:
    guid: str
    name: str
    reason: str


@dataclass(frozen=True)
class PartChanges:
    """Against the earlier run in the same folder."""

    issue: int
    """Counts the runs in which a part changed."""
    last_number: int
    """The highest that was ever given."""
    added: dict[str, list[str]] = field(default_factory=dict)
    """Each new part, with the parts that its members were before."""
    withdrawn: list[str] = field(default_factory=list)
    recounted: list[str] = field(default_factory=list)


@dataclass(eq=False)
class Fabrication:
    parts: list[Part]
    not_made: list[NotMade]
    warnings: list[str]
    changes: PartChanges


def location(frame: Frame) -> cq.Location:
    return cq.Location(cq.Plane(tuple(frame.origin), tuple(frame.axes[0]), tuple(frame.axes[2])))
