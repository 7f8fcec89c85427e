"""The checks under one set of forces, which are made again only where a cut or a setting has changed."""

from collections import defaultdict
from dataclasses import replace

from bimjoint.assess.assessor import Assessor
from bimjoint.assess.made import MadeAssessor, ShopFit
from bimjoint.assess.members.checker import Checked, MemberChecker
from bimjoint.assess.supports import check_supports
from bimjoint.model.analysis import SupportResult
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint
from bimjoint.project.settings import Project


class Rechecker:
    def __init__(self, joints: list[Joint], assessor: Assessor) -> None:
        self.assessor, self._joints = assessor, joints
        self._sizes: dict[str, list[object]] = {}
        self._members: dict[str, tuple[object, Checked]] = {}
        self._supports: dict[str, SupportResult] = {}

    def before_sizing(self) -> None:
        """Proposals are sized as if nothing had been checked yet."""
        self.assessor.blame_members({})
        self.assessor.forget(joint for joint in self._joints if joint.origin == "proposed")

    def after_sizing(self) -> None:
        """Forget all that was found on a member whose cuts are not those of last time."""
        sizes: dict[str, list[object]] = defaultdict(list)
        for joint in self._joints:
            for member in (joint.host, joint.supported):
                sizes[member.key].append((joint.geometry, joint.frame))
        changed = {key for key, earlier in self._sizes.items() if sizes[key] != earlier}
        self._sizes = sizes
        self._members = {key: known for key, known in self._members.items() if key not in changed}
        # Ends may share one piece of hardware, so those that have any are always checked together.
        self._supports = {
            name: known
            for name, known in self._supports.items()
            if known.member_key not in changed and not self.assessor.forces.on_supports[name].fittings
        }
        self.assessor.forget(joint for joint in self._joints if {joint.host.key, joint.supported.key} & changed)

    def as_made(self, fit: ShopFit, *, drilled: bool) -> "Rechecker":
        return Rechecker(self._joints, MadeAssessor(self.assessor, self._joints, fit, drilled=drilled))

    def check_supports(self, clearance_mm: float) -> list[SupportResult]:
        forces = self.assessor.forces
        left = replace(forces, supports=[support for support in forces.supports if support.id not in self._supports])
        self._supports |= {
            one.id: one for one in check_supports(left, self._joints, self.assessor.context, clearance_mm)
        }
        return [self._supports[support.id] for support in forces.supports]

    def check_members(self, members: list[Member], project: Project) -> dict[str, Checked]:
        spans: dict[str, Checked] = {}
        if project.members.check:
            assessor, values = self.assessor, {member.key: project.members.of(member) for member in members}
            checker = MemberChecker(self._joints, assessor.forces, assessor.context.woods, assessor.pack, project)
            kept = {key: checked for key, (given, checked) in self._members.items() if given == values[key]}
            spans = checker.check_all(members, kept)
            self._members = {key: (values[key], checked) for key, checked in spans.items()}
        self.assessor.blame_members({key: one.too_small for key, one in spans.items() if one.too_small})
        return spans
