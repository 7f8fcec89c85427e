"""All the loads on a building."""

from collections import defaultdict
from collections.abc import Iterator

from bimjoint.loads.loading.actions import Actions
from bimjoint.loads.loading.area_loads import AreaLoads
from bimjoint.loads.loading.burdens import find_burdens
from bimjoint.loads.loading.columns import DEAD, Load
from bimjoint.loads.loading.declared import member_loads
from bimjoint.loads.solving.frame import GROUND
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.layout import Layout
from bimjoint.loads.structure.model import Structure
from bimjoint.loads.structure.roles import Roles
from bimjoint.loads.structure.surroundings import Environs
from bimjoint.project.loads import Case, LoadSettings


def find_actions(
    layout: Layout,
    roles: Roles,
    environs: Environs,
    descent: Descent,
    settings: LoadSettings,
    outweighs_live: dict[Case, float],
) -> Actions:
    given = list(member_loads(layout, settings))
    actions = Actions(given.copy(), given, decked={load.member for load in given})
    burdens = find_burdens(layout, environs, descent, settings.light_wall_kPa)
    actions.unknown, actions.walled = burdens.unknown, burdens.walled
    for weight in burdens.weights:
        actions.add_weight(weight)
    if settings.has_area_loads:
        AreaLoads(actions, layout, settings, outweighs_live).add(roles, environs, descent, burdens.stairs)
        actions.bare -= {load.member for load in given if load.column.direction == "down"}
    else:
        actions.assumptions.append("No area load was given: floors and roofs carry nothing.")
    actions.assumptions += burdens.assumptions
    if any(load.column.choice and load.column.part is None for load in given):
        actions.assumptions.append(
            "Wind loads in opposite directions never act together. Give loads that do the same `arrangement`."
        )
    return actions


def own_weights(structure: Structure) -> Iterator[Load]:
    """A brace's weight goes straight to its ends, or the frame would seem to need its fixings."""
    layout, ends = structure.layout, defaultdict(list)
    for link in (link for link in structure.links if link.on_brace):
        for side in (0, 1):
            other = link.bars[1 - side]
            if link.bars[side] in structure.braces and other != GROUND and other not in structure.braces:
                ends[link.bars[side]].append((other, link.stations_m[1 - side]))
    for member, (length, weight) in enumerate(
        zip(layout.length_m.tolist(), structure.weight_kN_per_m.tolist(), strict=True)
    ):
        if member in ends:
            kN = weight * length / len(ends[member])
            yield from (Load(DEAD, other, at, at, kN, kN) for other, at in ends[member])
        else:
            yield Load(DEAD, member, 0.0, length, weight, weight)
