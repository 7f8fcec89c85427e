"""Cut proposed joints into their members."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from bimjoint.geometry.space import Frame, Mesh
from bimjoint.kinds import cutter
from bimjoint.measure.proposed import with_proposals
from bimjoint.model.building import Building, Member
from bimjoint.model.joint import Joint


def cut_proposals(building: Building, joints: list[Joint]) -> dict[str, Member]:
    """The members that proposals change, by key, with no clearance. A lengthened or trimmed one has a new blank."""
    proposals = defaultdict(list)
    for joint in joints:
        if joint.origin == "proposed":
            for member in joint.changes:
                proposals[member.key].append(joint)
    return {member.key: _cut(member, proposals[member.key]) for member in building.members if member.key in proposals}


def _cut(member: Member, proposals: list[Joint]) -> Member:
    mesh = with_proposals(member, proposals, cutter)
    start, stop = float(mesh.vertices[:, 0].min()), float(mesh.vertices[:, 0].max())
    shift = np.array([start, 0.0, 0.0])
    frame = Frame(member.frame.to_project(shift), member.frame.axes)
    return replace(member, frame=frame, length_mm=stop - start, mesh=Mesh(mesh.vertices - shift, mesh.triangles))
