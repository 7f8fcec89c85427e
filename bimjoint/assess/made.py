"""The joints of the timber as it leaves the shop: with its clearance, its corner relief and its screws' holes."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from manifold3d import Manifold, OpType

from bimjoint.assess.assessor import Assessment, Assessor
from bimjoint.calc.result import Calculation, Check
from bimjoint.geometry.solids import to_mesh, to_solid
from bimjoint.geometry.space import cross, unit
from bimjoint.kinds.checking import Calculate
from bimjoint.measure.wood import Wood, Woods
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint, Screw
from bimjoint.reasons import Reason, cause_of

_AS_MADE = "As the timber is made"
_NOTICED = 1.001


@dataclass(frozen=True)
class ShopFit:
    """What clearance and corner relief change."""

    cuts: dict[str, Manifold] = field(default_factory=dict)
    """By member key, the eased pockets and their reliefs, in that member's frame."""
    joints: dict[str, Joint] = field(default_factory=dict)
    """By id, the eased joints as they are measured on the finished timber."""


class MadeAssessor(Assessor):
    """Checks each joint both as it is drawn and as it is made, and keeps the worse of each check."""

    def __init__(self, drawn: Assessor, joints: list[Joint], fit: ShopFit, *, drilled: bool) -> None:
        """The holes come last, since no screw could be placed in a hole. Until then `drilled` is false."""
        super().__init__(joints, drawn.forces, drawn.pack, drawn.design)
        cuts = defaultdict(list, {key: [cut] for key, cut in fit.cuts.items()})
        for joint in joints if drilled else []:
            for member in (joint.host, joint.supported):
                cuts[member.key] += [_core(screw, member) for screw in joint.screws if screw.member == member.key]
        self._changed = {key: solids for key, solids in cuts.items() if solids}
        self._twins = {joint.id: _twin(joint, fit) for joint in joints}
        self._drawn, self._made = drawn, Assessor(list(self._twins.values()), drawn.forces, drawn.pack, drawn.design)
        self.context.woods = self._made.context.woods = _MadeWoods(drawn.context.woods, self._changed)

    def blame_members(self, too_small: dict[str, frozenset[str]]) -> None:
        super().blame_members(too_small)
        self._drawn.blame_members(too_small)
        self._made.blame_members(too_small)

    def _assess(self, joint: Joint) -> Assessment:
        drawn, placed = self._drawn.assess(joint), self.context.neighbours.placed(joint)
        if not {joint.host.key, joint.supported.key} & self._changed.keys():
            return drawn
        made = self._made.assess(replace(self._twins[joint.id], screws=joint.screws))
        if (joint.geometry, joint.host, joint.supported) != (placed.geometry, placed.host, placed.supported):
            before = self._drawn.calculate(replace(placed, screws=joint.screws))
            made = Assessment(_losing_as_much(drawn.calculation, before, made.calculation), drawn.load)
        return _worse(drawn, made)


def with_losses(drawn: Assessor, made: Assessor, joints: list[Joint]) -> Calculate:
    """Checks these joints at any size, as if the shop's fit took the share that it takes at their present one."""
    made.assess_ahead(joints)
    return partial(
        _with_present_loss, drawn, {joint.id: (drawn.calculate(joint), made.calculate(joint)) for joint in joints}
    )


def _with_present_loss(
    drawn: Assessor, present: dict[str, tuple[Calculation, Calculation]], joint: Joint
) -> Calculation:
    trial = drawn.calculate(joint)
    if joint.id not in present:
        return trial
    lower = {check.id: check for check in _losing_as_much(trial, *present[joint.id]).checks}
    return trial.model_copy(update={"checks": [lower.get(check.id, check) for check in trial.checks]})


class _MadeWoods(Woods):
    """In the finished timber every proposal is cut, so there is one body whatever is asked for."""

    def __init__(self, drawn: Woods, cuts: dict[str, list[Manifold]]) -> None:
        self._drawn, self._cuts = drawn, cuts
        self._made: dict[Member, Wood] = {}

    def of(self, member: Member, only: list[Joint] | None = None) -> Wood:
        if member.key not in self._cuts:
            return self._drawn.of(member)
        if member not in self._made:
            solids = [to_solid(self._drawn.of(member).mesh), *self._cuts[member.key]]
            self._made[member] = Wood(member, to_mesh(Manifold.batch_boolean(solids, OpType.Subtract)))
        return self._made[member]

    def modelled(self, member: Member) -> Wood:
        return self.of(member)


def _twin(joint: Joint, fit: ShopFit) -> Joint:
    return replace(fit.joints.get(joint.id, joint), origin="modelled", screws=joint.screws)


def _core(screw: Screw, member: Member) -> Manifold:
    """The wood that a screw takes the place of, whether or not it is drilled out first."""
    axis = unit(member.frame.axes @ screw.direction)
    first = unit(cross(axis, np.eye(3)[np.abs(axis).argmin()]))
    start = member.frame.to_local(np.array(screw.entry_mm)) - axis
    rod = Manifold.cylinder(screw.length_mm + 1, screw.core_diameter_mm / 2, -1.0, 8)
    return rod.transform(np.column_stack([first, cross(axis, first), axis, start]))


def _loss(drawn: Check, made: Check) -> float:
    """By what factor a check is worse as made."""
    if drawn.utilisation and made.utilisation is not None:
        return made.utilisation / drawn.utilisation
    return drawn.resistance / max(made.resistance, 1e-9)


def _losing_as_much(trial: Calculation, drawn: Calculation, made: Calculation) -> Calculation:
    """Other sizes, which a remedy tries, have no finished body. They are taken to lose what the present ones do."""
    before = {check.id: check for check in drawn.checks}
    losses = {check.id: _loss(before[check.id], check) for check in made.checks if check.id in before}
    checks = [_lowered(check, loss) for check in trial.checks if (loss := losses.get(check.id, 1.0)) > 1]
    failures, doubts = _new(made.failures, drawn.failures), _new(made.not_checked, drawn.not_checked)
    return Calculation(checks=checks, failures=failures, not_checked=doubts)


def _lowered(check: Check, loss: float) -> Check:
    used = check.utilisation and check.utilisation * loss
    return check.model_copy(update={"resistance": check.resistance / loss, "utilisation": used})


def _worse(as_drawn: Assessment, as_made: Assessment) -> Assessment:
    drawn, made = as_drawn.calculation, as_made.calculation
    known = {check.id: check for check in drawn.checks}
    lower = {
        check.id: check.model_copy(update={"note": f"{check.note} {_AS_MADE}.".strip()})
        for check in made.checks
        if check.id not in known or _loss(known[check.id], check) > 1 + 1e-9
    }
    notes = [
        f"{_AS_MADE}, with any clearance, corner relief and screw holes, one check is {loss - 1:.1%} worse than as "
        f"drawn: {check.title[0].lower()}{check.title[1:]}."
        for name, check in lower.items()
        if name in known and (loss := _loss(known[name], check)) > _NOTICED
    ]
    checks = [lower.get(check.id, check) for check in drawn.checks]
    calculation = drawn.model_copy(
        update={
            "checks": checks + [check for name, check in lower.items() if name not in known],
            "failures": [*drawn.failures, *map(_as_made, _new(made.failures, drawn.failures))],
            "not_checked": [*drawn.not_checked, *map(_as_made, _new(made.not_checked, drawn.not_checked))],
            "notes": drawn.notes + notes,
        }
    )
    governing = calculation.governing
    return Assessment(calculation, as_made.load if governing and governing.id in lower else as_drawn.load)


def _new(reasons: list[Reason], known: Iterable[Reason]) -> list[Reason]:
    causes = set(map(cause_of, known))
    return [reason for reason in reasons if cause_of(reason) not in causes]


def _as_made(reason: Reason) -> Reason:
    return cause_of(reason)(
        f"{_AS_MADE}: {reason}", subjects=reason.subjects, follows=reason.follows, topic=reason.topic
    )
