"""Design forces on joints from another program's results."""

from typing import NamedTuple

import numpy as np

from bimjoint.calc.result import Duration
from bimjoint.geometry.space import Array
from bimjoint.kinds import restraint
from bimjoint.loads.design.combinations import Combination
from bimjoint.loads.design.doubts import SIDEWAYS
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.design.joint_loads import ReadForces, corner_loads, joint_axes, side_forces
from bimjoint.loads.design.spatial_loads import pinned_loads
from bimjoint.loads.loading.columns import DEAD
from bimjoint.model.joint import Forces, Joint, JointLoad

_LEAST_KNM = 0.01


class DesignCase(NamedTuple):
    """One design combination."""

    envelope: Envelope
    combination: Combination
    mix: Array
    """(sets, columns): from the file's load sets to the envelope's columns."""
    of_cases: bool = False
    """The columns are characteristic load cases."""

    @classmethod
    def as_it_is(cls, name: str, duration: Duration, mix: Array) -> "DesignCase":
        return cls(Envelope([DEAD]), Combination(name, duration, {"dead": 1.0}, 1.0), mix[:, None])


def combined_loads(
    forces: Forces, joints: list[Joint], wrenches: Array, job: DesignCase, source: str, arms_m: Array | float = 0.0
) -> list[list[JointLoad]]:
    """The loads of wrenches (joints, 6, sets) on the supported members. Their doubts are added to `forces`.

    At a pin, bending about either axis counts, unless the shear could make it on an arm of `arms_m`. So does
    torsion, unless the shear could make it at the edge of the seat.
    """
    axes, envelope, combination = joint_axes(joints), job.envelope, job.combination
    force, moment = axes @ wrenches[:, :3] @ job.mix, (axes @ wrenches[:, 3:])[:, 1] @ job.mix
    side = side_forces(force, envelope, [combination])
    across = np.array([joint.supported.frame.axes[1:] for joint in joints])
    shear, fixity = (
        np.linalg.norm(envelope.greatest(across @ part @ job.mix, combination), axis=1)
        for part in (wrenches[:, :3], wrenches[:, 3:])
    )
    fixity *= fixity > _LEAST_KNM + arms_m * shear
    along = np.array([joint.supported.frame.axes[:1] for joint in joints])
    torsion = abs(envelope.greatest(along @ wrenches[:, 3:] @ job.mix, combination))[:, 0]
    edges_m = np.array([joint.supported.width_mm / 2000 for joint in joints])
    fixity = np.hypot(fixity, torsion * (torsion > _LEAST_KNM + (arms_m + edges_m) * shear))
    rows = pinned_loads(joints, [ReadForces("", force)], envelope, combination, source)
    sideways = SIDEWAYS("Its imported results include a sideways force, which is not checked.")
    for i, joint in enumerate(joints):
        if joint.meeting == "corner":
            rows[i] = corner_loads({"": np.vstack([force[i, [0, 2]], moment[i]])}, envelope, combination, source)
        for load in rows[i]:
            if joint.meeting != "corner" and fixity[i]:
                load.moment_kNm = float(fixity[i])
            if not job.of_cases:
                load.permanent_ratio, load.cases, load.factors = None, {}, {}
        held = joint.meeting == "resting" or restraint(joint).holds_side
        if side[i] and not held and sideways not in forces.doubts.get(joint.id, []):
            forces.doubts.setdefault(joint.id, []).append(sideways)
    return rows
