"""The structure as plain data: members with their roles and stiffness, supports, and the links between them."""

from collections import defaultdict
from dataclasses import dataclass

from bimjoint.calc.packs import RulePack
from bimjoint.geometry.space import Array
from bimjoint.loads.solving.frame import GROUND, Bars
from bimjoint.loads.structure.bars import find_bars
from bimjoint.loads.structure.carriers import hangers_on, settle_carriers
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.layout import Layout
from bimjoint.loads.structure.linking import PLY, Linker
from bimjoint.loads.structure.links import Link
from bimjoint.loads.structure.relief import find_help
from bimjoint.loads.structure.roles import Roles
from bimjoint.loads.structure.supports import Supports, describe_modelled
from bimjoint.model.span import Help


@dataclass(frozen=True, eq=False)
class Structure:
    layout: Layout
    roles: Roles
    bars: Bars
    weight_kN_per_m: Array
    supports: Supports
    links: list[Link]
    """Those of each joint, then those of each support. Every one of them has at least one."""
    braces: set[int]
    pulled_apart: set[int]
    """Joints that a brace, a truss or a spreading frame may pull apart, which the held reading shows best."""
    helped: dict[int, Help]
    """The members that the held reading relieves, and by what."""

    @property
    def owner_count(self) -> int:
        return len(self.layout.joints) + len(self.supports.all)

    def binds(self, link: Link) -> bool:
        """Whether it joins plies that are taken to share their load."""
        return link.rank == PLY and self.helped.get(link.bars[0]) == "fastened plies"

    def beneath(self, members: set[int]) -> set[int]:
        """The members, and all that carries them."""
        carriers: dict[int, set[int]] = defaultdict(set)
        for link in self.links:
            acts = link.vertical == "firm" or link.landings or self.binds(link)
            for sense in ((link.sense,) if link.sense else (1, -1)) if acts else ():
                upper, lower = link.bars[::sense]
                if lower == GROUND or self.roles.minor[upper] or not self.roles.minor[lower]:
                    carriers[upper].update([landing.member for landing in link.landings] or {lower} - {GROUND})
        reached, waiting = set(members), list(members)
        while waiting:
            found = carriers[waiting.pop()] - reached
            reached |= found
            waiting += found
        return reached


def build_structure(
    layout: Layout,
    roles: Roles,
    supports: Supports,
    descent: Descent,
    pack: RulePack,
    corner_springs: dict[str, float],
    decked: set[int],
) -> Structure:
    """`corner_springs` are in kNm/rad, by joint id. `decked` members carry a floor, a roof or a given load."""
    bars, weight = find_bars(layout, pack)
    linker, bending = Linker(layout, roles.minor, decked), bars.rigidity[:, 2:].max(axis=1)
    for number, joint in enumerate(layout.joints):
        if joint.meeting == "corner":
            linker.add_corner(number, corner_springs.get(joint.id), bending)
        else:
            linker.add_joint(number)
    for number, support in enumerate(supports.all, len(layout.joints)):
        linker.add_support(number, support, descent)
    settle_carriers(layout, linker.links, roles.minor)
    roles.minor[hangers_on(layout, linker.links, roles.minor)] = True
    for link in linker.links:
        if link.owner >= len(layout.joints):
            supports.all[link.owner - len(layout.joints)].optional = link.vertical in ("loose", "idle")
    supports.assumptions[:0] = describe_modelled(layout, supports.all)

    # A bearing beside a brace that slid would only slacken the brace, whereas an end would leave its seat.
    triangles = {frozenset(pair) for pairs in linker.braces.values() for pair in pairs}
    triangles -= {
        frozenset(pair) for joint, pair in zip(layout.joints, layout.pairs, strict=True) if joint.meeting == "resting"
    }
    pulled = {
        link.owner for link in linker.links if link.in_truss or link.on_brace or frozenset(link.bars) in triangles
    }
    pulled |= {
        number
        for number, (tie, host) in enumerate(layout.pairs)
        if host in linker.frame_plane and abs(layout.axis[tie] @ linker.frame_plane[host]) < 0.3
    }
    braces = set(linker.braces)
    helped = find_help(layout, linker.links, roles.minor, braces)
    return Structure(layout, roles, bars, weight, supports, linker.links, braces, pulled, helped)
