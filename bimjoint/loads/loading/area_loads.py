"""Dead, live and snow load on the floors, roofs and stairs."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from bimjoint.errors import InputError
from bimjoint.loads.loading.actions import Actions
from bimjoint.loads.loading.burdens import timber_stairs, unit_weight_kN_per_m3
from bimjoint.loads.loading.columns import Choice, Column, Load
from bimjoint.loads.loading.continuity import continuity
from bimjoint.loads.loading.decks import Decks, find_decks
from bimjoint.loads.loading.declared import MOVING, area_tables
from bimjoint.loads.loading.slabs import SlabFace, as_strips, layers_of, slab_faces, slab_loads, spread, surface_of
from bimjoint.loads.loading.strips import ALWAYS, SURFACES, Strips, Surface
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.layout import Layout, by_direction, counted
from bimjoint.loads.structure.roles import Roles
from bimjoint.loads.structure.solids import Solid
from bimjoint.loads.structure.surroundings import Environs
from bimjoint.project.loads import AREA_KEYS, Case, LoadSettings

_STEEPEST_DECK = np.sin(np.radians(65))
_LIGHT_KN_PER_M3 = 8.5
_THICKEST_SCREED_M = 0.15
_NAMES: dict[Surface, str] = {"floor": "floor", "roof": "roof", "either": "floor or roof", "ceiling": "ceiling"}
_JOINTED, _RUNS_ON = Choice("continuity", 0), Choice("continuity", 1)
Pressures = dict[Case, float | None]


class AreaLoads:
    def __init__(self, actions: Actions, layout: Layout, settings: LoadSettings, outweighs: dict[Case, float]) -> None:
        self._actions, self._layout, self._settings, self._outweighs = actions, layout, settings, outweighs
        self._own, self._selections = area_tables(layout, settings)
        self._general: Pressures = {case: getattr(settings, key, None) for case, key in AREA_KEYS.items()}
        self._areas_m2: dict[tuple[Any, ...], float] = defaultdict(float)

    def add(
        self, roles: Roles, environs: Environs, descent: Descent, stairs: Sequence[tuple[Solid | None, Strips]]
    ) -> None:
        layout, actions, own, overhang = self._layout, self._actions, self._own, self._settings.edge_overhang_mm
        usable = (abs(layout.axis[:, 2]) < _STEEPEST_DECK) & (~roles.minor | roles.battens)
        usable[[i for i, values in own.items() if values.get("surface") == "none"]] = False
        widths = {i: v["width_mm"] / 1000 for i, v in own.items() if "width_mm" in v and not layout.upright[i]}
        spans = {i: values["span_deg"] for i, values in own.items() if "span_deg" in values}
        girts = roles.girts.copy()
        girts[[i for i, values in own.items() if values.get("surface") in SURFACES]] = False
        faces = slab_faces(environs.solids, descent)
        around = (environs.solids, faces, descent)
        decks = find_decks(layout, usable, roles.battens, girts, widths, overhang and overhang / 1000, around, spans)
        slabs = slab_loads(faces, decks.pieces, descent, spans)
        stairs = [*stairs, (None, timber_stairs(layout))]
        actions.pieces = [(None, decks.pieces), *((slab.slab, piece) for slab in slabs for piece in slab.pieces)]
        sources: list[tuple[Solid | None, Strips]] = [(None, decks.strips), *stairs]
        sources += [(slab.slab, strips) for slab in slabs for strips in slab.strips]
        overhanging = [False] * (1 + len(stairs)) + [one for slab in slabs for one in slab.overhanging]
        facing = self._slopes([strips for _, strips in sources])
        for (solid, strips), slopes, overhang_alone in zip(sources, facing, overhanging, strict=True):
            carriers = descent.carriers(solid) if solid and solid.form == "slab" else None
            direct = set(carriers.member.tolist() if carriers else [] if solid else strips.member.tolist())
            self._add_strips(strips, slopes, solid, direct, set(widths) if solid else set(), apart=overhang_alone)
        for slab in slabs:
            if slab.lost_m2 > 0.1 and slab.strips:
                what = f"{slab.lost_m2:.0f} m² of the {slab.slab.label} that nothing is found to carry"
                actions.unknown |= {i: what for strips in slab.strips for i in strips.member.tolist()}
        for solid in dict.fromkeys(face.slab for face in faces if _hangs_in_the_air(face, faces, layout, descent)):
            actions.warnings.append(f"Nothing is found to carry the {solid.label}, so its load is left out.")
        self._add_continuity(faces, decks, descent, set(widths))
        self._add_heavy_slabs(faces, descent)
        self._refuse_idle_tables()
        actions.surfaces = {i: values["surface"] for i, values in own.items() if values.get("surface") in SURFACES}
        actions.open_bays = [bay for bay in decks.open_bays if bay.member not in widths]
        actions.expecting = {i for i in range(len(usable)) if own.get(i, {}).get("surface") != "none"}
        actions.expecting -= set(np.flatnonzero(roles.minor | girts).tolist())
        actions.bare = (actions.expecting & set(np.flatnonzero(usable).tolist())) - decks.within - actions.decked
        self._describe(decks, bool(girts.any()))
        self._compare_with_plans(environs.solids)

    def _slopes(self, sources: list[Strips]) -> list[list[int]]:
        """For each strip, the number of the roof slope that it faces with; -1 if its snow cannot be unbalanced."""
        every = Strips.joined(sources)
        pitched = every.pitched & (every.surface != SURFACES.index("floor"))
        slopes = np.full(len(pitched), -1)
        slopes[pitched] = by_direction(np.arctan2(*every.gradient[pitched].T), 2 * np.pi, np.radians(20))
        slopes[:] = slopes if slopes.max(initial=0) else -1
        return [part.tolist() for part in np.split(slopes, np.cumsum([len(s.member) for s in sources])[:-1])]

    def _add_strips(
        self,
        strips: Strips,
        slopes: list[int],
        solid: Solid | None,
        direct: set[int],
        skipped: set[int],
        instead: Choice | None = None,
        apart: bool = False,
    ) -> None:
        """Members that carry the deck `direct` give it their own loads; one that comes down a wall has its storey's.

        Strips that are `apart` may have their live load without the others, or the others without them.
        """
        actions, known = self._actions, dict[tuple[int, int], tuple[Surface, Pressures]]()
        of_storey = self._of_storey(solid.element.storey) if solid else {}
        parts = (strips.member, strips.surface, strips.option, strips.stations_m, strips.widths_m, strips.stretch)
        rows = zip(*(part.tolist() for part in parts), strips.areas_m2.tolist(), slopes, strict=True)
        for member, found, option, (start, end), (w0, w1), stretch, area_m2, slope in rows:
            if member in skipped and member in direct:
                continue
            if (member, found) not in known:
                values = self._own.get(member, {}) if member in direct else of_storey
                surface = values.get("surface", SURFACES[found])
                known[member, found] = surface, _pressures(surface, self._general, values, self._outweighs)
            surface, pressures = known[member, found]
            choice = instead or (None if option == ALWAYS else Choice(solid, option))
            actions.decked.add(member)
            if member in direct and end > start and any(pressures.values()):
                actions.under_deck.add((member, start, end))
                if surface == "ceiling":
                    actions.under_ceiling.add(member)
            if choice and not instead:
                actions.either_way.add(member)
            if option <= 0:
                storey = solid.element.storey if solid else self._layout.members[member].storey
                self._areas_m2[storey, surface, *pressures.items()] += area_m2
                actions.deck_m2[member] += area_m2
            for case, pressure in pressures.items():
                if pressure:
                    size = pressure * (stretch if case == "dead" else 1.0)
                    moving = not instead and (case in MOVING or (case == "snow" and surface == "either"))
                    # Half of the snow lies everywhere, and each slope may have the other half or not.
                    halves: tuple[int | str | None, ...] = ("overhang" if apart and moving else None,)
                    halves += (slope,) * (case == "snow" and slope >= 0)
                    actions.drifts |= len(halves) > 1
                    a, b = size * w0 / len(halves), size * w1 / len(halves)
                    actions.loads += [
                        Load(Column(case, "down", choice, h), member, start, end, a, b, moving) for h in halves
                    ]

    def _of_storey(self, storey: str) -> dict[str, Any]:
        """The heaviest of the loads that tables give to members of a storey, and of the general ones."""
        values: dict[str, Any] = {}
        for member, own in self._own.items():
            if self._layout.members[member].storey == storey:
                for case, key in ((case, key) for case, key in AREA_KEYS.items() if key in own):
                    values[key] = max(own[key], values.get(key, self._general[case] or 0.0))
        return values

    def _add_continuity(self, faces: list[SlabFace], decks: Decks, descent: Descent, skipped: set[int]) -> None:
        """A slab may be jointed over its beams, or run on over them. Its finishes do neither on their own account."""
        index, done = shapely.STRtree(decks.pieces.outline), list[SlabFace]()
        for face in faces:
            if not layers_of(face, done) and len((moved := continuity(face, descent)).member):
                strips = as_strips(moved, face, surface_of(face, faces, decks.pieces, index), 1)
                carriers = descent.carriers(face.slab)
                direct = set(carriers.member.tolist() if carriers else ())
                self._add_strips(strips, [-1] * len(strips.member), face.slab, direct, skipped, _RUNS_ON)
                self._actions.loads.append(Load(Column("dead", "down", _JOINTED), int(strips.member[0]), 0, 0, 0, 0))
            done.append(face)

    def _add_heavy_slabs(self, faces: list[SlabFace], descent: Descent) -> None:
        """The dead load should include a floor's own weight. If it is less than that, it can only be the finishes."""
        heavy = {
            face: unit_weight * descent.depth_over_timber_m(face.slab)
            for face in faces
            if descent.carriers(face.slab) and (unit_weight := _weighed_kN_per_m3(face.slab))
        }
        for face, kPa in heavy.items():
            slab, carriers = face.slab, descent.carriers(face.slab)
            timber = [i for i in carriers.member.tolist() if i >= 0] if carriers else []
            given = min(self._own.get(i, {}).get("dead_kPa", self._general["dead"]) or 0.0 for i in timber or [-1])
            layers = list(dict.fromkeys([face, *layers_of(face, list(heavy))]))
            weight = _stacked_kPa(face, {layer: heavy[layer] for layer in layers})
            if weight <= 1.02 * given:
                continue
            # A floor that is drawn as solid timber may stand for its finishes too, so it only makes up the difference.
            dense = max(unit_weight_kN_per_m3(layer.slab) or 0 for layer in layers) > _LIGHT_KN_PER_M3
            kPa, added = (kPa, "its weight") if dense or slab.massive else (kPa * (1 - given / weight), "the rest")
            options = spread(face, face.outline, descent)[0]
            for number, arrivals in enumerate(options):
                column = Column("dead", "down", Choice((slab, "weight"), number) if len(options) > 1 else None)
                self._actions.add_weight(arrivals, column, kPa)
            self._actions.add_weight(continuity(face, descent), Column("dead", "down", _RUNS_ON), kPa)
            sentence = (
                f"The {slab.label} weighs {weight:.1f} kN/m², which is more than the dead load of "
                f"{given:.4g} kN/m², so {added} is added. Give a dead load that includes it and its finishes."
            )
            if any(len(arrivals.member) for arrivals in options) and sentence not in self._actions.warnings:
                self._actions.warnings.append(sentence)

    def _refuse_idle_tables(self) -> None:
        loaded = {*self._actions.deck_m2, *self._actions.either_way}
        for number, (area, members) in enumerate(zip(self._settings.area, self._selections, strict=True), 1):
            if any(getattr(area, key) for key in AREA_KEYS.values()) and loaded.isdisjoint(members):
                raise InputError(
                    f"[[loads.area]] number {number} would load nothing: no deck lies directly on "
                    f"{self._layout.named(members)}. Select the joists or rafters, or give width_mm."
                )

    def _describe(self, decks: Decks, girts: bool) -> None:
        actions, areas = self._actions, self._areas_m2
        missing: dict[Case, float] = defaultdict(float)
        for (storey, surface, *pressures), area in sorted(areas.items(), key=lambda item: str(item[0])):
            given = ", ".join(f"{case.replace('_', ' ')} {kPa:.4g} kN/m²" for case, kPa in pressures if kPa is not None)
            if area >= 0.05:
                place = f"{area:.1f} m² of {_NAMES[surface]}" + (f' on storey "{storey}"' if storey else "")
                actions.assumptions.append(f"{place} carries {given or 'no load'}.")
            for case in (case for case, value in pressures if value is None):
                missing[case] += area
        for case, area in missing.items():
            sentence = (
                f"No {case} load was given for {area:.1f} m² of deck, so it is checked with none. Set it with --{case}."
            )
            actions.assumptions.append(sentence)
            actions.warnings.append(sentence)
        if any(surface == "either" for _, surface, *_ in areas):
            actions.assumptions.append(
                "A level deck with no timber over it, or a sloping one under other timber, may be a floor or a roof. "
                "It takes the greater of the live load and the snow; `surface` in [[loads.area]] settles it."
            )
        if spans := decks.widest_span_m:
            actions.assumptions.append(
                f"{counted(len(spans), 'member')} with no joists on them ({self._layout.named(spans)}) are taken to "
                f"carry a deck that spans between them, up to {max(spans.values()):.1f} m."
            )
        if girts:
            actions.assumptions.append(
                "Girts and rails in walls carry no floor, and only those walls that are modelled."
            )
        if actions.drifts:
            actions.assumptions.append("Snow on pitched roofs is also unbalanced: any slope may have only half of it.")
        if not areas:
            actions.warnings.append(
                "The area loads land on nothing: no two members run side by side. Give width_mm in [[loads.area]]."
            )

    def _compare_with_plans(self, solids: list[Solid]) -> None:
        """Warn where a storey with no slab in the model has a deck on much less than the outline of its timber."""
        layout, loaded = self._layout, dict[str, float]()
        for (storey, *_), area in self._areas_m2.items():
            loaded[storey] = loaded.get(storey, 0.0) + area
        group = layout.groups(np.ones(len(layout.members), dtype=bool))
        for storey in sorted(loaded.keys() - {solid.element.storey for solid in solids if solid.form == "slab"}):
            own = np.array([member.storey == storey for member in layout.members]) & ~layout.upright
            hulls = [shapely.multilinestrings(layout.plan_lines[own & (group == g)]) for g in np.unique(group[own])]
            plan = shapely.union_all(shapely.convex_hull(hulls)).area
            if loaded[storey] < 0.6 * plan:
                self._actions.warnings.append(
                    f"Only {loaded[storey]:.0f} of the {plan:.0f} m² within the timber"
                    + (f' of storey "{storey}"' if storey else "")
                    + " have a floor or a roof. Look at the decks in the report, and model what is missing."
                )


def _hangs_in_the_air(face: SlabFace, faces: list[SlabFace], layout: Layout, descent: Descent) -> bool:
    """It is above beams, and lies neither on anything that could carry it nor on another slab."""
    if face.slab.is_skin or descent.carriers(face.slab) or len(layers_of(face, faces)) > 1:
        return False
    beneath = layout.plan_index.query(face.outline, predicate="intersects")
    return bool((layout.top_m[beneath] < face.slab.low_m[2]).any())


def _weighed_kN_per_m3(slab: Solid) -> float | None:
    """None where a light slab's one material names only its surface, as tiles do on a roof or a thick floor."""
    unit_weight, element = unit_weight_kN_per_m3(slab), slab.element
    faced = element.substance != "timber" and " / " not in element.material and slab.thickness_m > _THICKEST_SCREED_M
    return unit_weight if slab.massive or not (faced or slab.pitched) else None


def _stacked_kPa(face: SlabFace, layers: dict[SlabFace, float]) -> float:
    """The most that the layers weigh at one place of a face, on its slope. Two rooms' screeds do not add up."""
    outlines = np.array([layer.outline for layer in layers])
    places = shapely.point_on_surface(shapely.intersection(outlines, face.outline))
    stacks = shapely.intersects(outlines, places[:, None]) @ np.array(list(layers.values()))
    return float(stacks.max() / np.hypot(1, np.hypot(*face.plane[:2])))


def _pressures(surface: Surface, general: Pressures, own: dict[str, Any], outweighs: dict[Case, float]) -> Pressures:
    """The cases that act on a surface. One that should act, and was not given, is None."""
    values = {case: own.get(key, general[case]) for case, key in AREA_KEYS.items()}
    snowy = surface == "roof" or (surface == "either" and (values["snow"] or 0) > (values["live"] or 0))
    usual: set[Case] = {"dead"} if surface == "ceiling" else {"dead", "snow" if snowy else "live"}
    if snowy and surface == "either" and (values["snow"] or 0) < outweighs["snow"] * (values["live"] or 0):
        usual.add("live")
    upkeep, live = values["roof_live"] or 0.0, (values["live"] or 0.0) * ("live" in usual or not snowy)
    if surface in ("roof", "either") and upkeep > live:
        # It lasts less long than a floor's load, and stands for that only where it is well above it.
        usual = {
            c
            for c in usual
            if c == "dead" or (values[c] is not None and (c != "live" or upkeep < outweighs["roof_live"] * live))
        }
        usual.add("roof_live")
    return {case: value for case, value in values.items() if case in usual or AREA_KEYS[case] in own}
