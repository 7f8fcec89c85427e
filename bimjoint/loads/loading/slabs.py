"""The model's slabs and roofs, where they reach beyond the decks that the timber shows, or outweigh them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from bimjoint.geometry.graphs import components
from bimjoint.geometry.space import Array
from bimjoint.loads.loading.strips import ALWAYS, CLEARLY_NEARER, SURFACES, Pieces, Strips
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.arrivals import Arrivals
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.layout import LEVEL
from bimjoint.loads.structure.solids import Solid

_CELL_M = 0.1
_MOST_CELLS = 6000
_ONE_DECK_M = 0.5003
_SEAM_M = 0.0017
_STEEPEST = np.tan(np.radians(75))
_FINISHES = ("FLOORING", "ROOFING")


@dataclass(frozen=True, eq=False)
class SlabFace:
    """One plane of a slab's top."""

    slab: Solid
    outline: shapely.Geometry
    plane: Array
    clear_m: float
    """Between the slab and the timber that it lies on."""

    def height_m(self, points: Array) -> Array:
        return points[..., :2] @ self.plane[:2] + self.plane[2]


@dataclass(eq=False)
class SlabLoad:
    """What a slab puts on the timber."""

    slab: Solid
    strips: list[Strips] = field(default_factory=list)
    """Of the area that no deck of the timber covers."""
    overhanging: list[bool] = field(default_factory=list)
    """For each of `strips`: whether it is that of an overhang, which lifts the carrier behind."""
    pieces: list[Pieces] = field(default_factory=list)
    lost_m2: float = 0.0
    """Too far from anything that could carry it."""


def slab_faces(solids: list[Solid], descent: Descent) -> list[SlabFace]:
    """The tops of the slabs that may come down on timber, lowest first."""
    slabs = [s for s in solids if s.form == "slab" and not s.foundation and descent.over_timber(s)]
    # A covering of no type that lies on no timber may be a ceiling.
    slabs = [s for s in slabs if not s.is_skin or s.element.predefined_type in _FINISHES or descent.lies_on_timber(s)]
    faces = [face for slab in slabs for face in _faces(slab, descent.clear_over_timber_m(slab))]
    return sorted(faces, key=lambda face: (round(face.slab.low_m[2], 3), -round(face.outline.area, 3)))


def _faces(slab: Solid, clear_m: float) -> Iterator[SlabFace]:
    corners, normals = slab.plumbline.corners_m, slab.plumbline.normals
    middles, gradient = corners.mean(axis=1), -normals[:, :2] / normals[:, 2:]
    top = (abs(slab.heights(middles)[1] - middles[:, 2]) < 0.002) & (np.hypot(*gradient.T) < _STEEPEST)
    corners, middles, gradient, size = corners[top], middles[top], gradient[top], abs(normals[top, 2])
    triangles = shapely.polygons(corners[:, :, :2])
    a, b = shapely.STRtree(triangles).query(triangles, predicate="dwithin", distance=1e-3)
    apart = middles[b, 2] - middles[a, 2] - (gradient[a] * (middles[b] - middles[a])[:, :2]).sum(axis=1)
    same = (np.hypot(*(gradient[a] - gradient[b]).T) < 0.02) & (abs(apart) < 0.01)
    face = components(a[same], b[same], len(triangles)) if len(triangles) else np.empty(0, dtype=np.int64)
    for rows in (np.flatnonzero(face == number) for number in np.unique(face)):
        largest = rows[size[rows].argmax()]
        outline = shapely.union_all(shapely.buffer(triangles[rows], 1e-5, join_style="mitre"))
        if outline.area > 0.05:
            level = middles[largest, 2] - gradient[largest] @ middles[largest, :2]
            yield SlabFace(slab, outline, np.append(gradient[largest], level), clear_m)


def slab_loads(faces: list[SlabFace], decks: Pieces, descent: Descent, spans_deg: dict[int, float]) -> list[SlabLoad]:
    index, loads = shapely.STRtree(decks.outline), {face.slab: SlabLoad(face.slab) for face in faces}
    done: list[SlabFace] = []
    for face in faces:
        if descent.carriers(face.slab) is None:
            continue
        near = index.query(face.outline, predicate="intersects")
        covers = [*decks.outline[near[in_slab(face, decks.outline[near], decks.plane[near])]]]
        # Finishes are often slabs of their own, and the area loads are those of the whole floor.
        covers += [layer.outline for layer in layers_of(face, done)]
        rest = face.outline.difference(shapely.union_all(shapely.buffer(covers, 1e-4, join_style="mitre")))
        rest = rest.buffer(-_SEAM_M, join_style="mitre").buffer(_SEAM_M, join_style="mitre")
        done.append(face)
        load, surface = loads[face.slab], surface_of(face, faces, decks, index)
        if rest.area > 1e-3:
            arrivals, directions, load.lost_m2 = spread(face, rest, descent, load.lost_m2)
            if (chosen := declared_way(arrivals, directions, spans_deg)) is not None:
                arrivals, directions = [arrivals[chosen]], [directions[chosen]]
            for number, (arrived, direction) in enumerate(zip(arrivals, directions, strict=True)):
                if len(arrived.point):
                    option = number if len(arrivals) > 1 else ALWAYS
                    for part in np.unique(arrived.point).tolist():
                        load.strips.append(as_strips(arrived.where(arrived.point == part), face, surface, option))
                        load.overhanging.append(bool(part))
                    columns = ([face.plane], [-1], [direction], [surface], [option])
                    load.pieces.append(Pieces(np.array([rest]), *map(np.array, columns)))
    return [load for load in loads.values() if load.strips or load.lost_m2]


def declared_way(arrivals: list[Arrivals], directions: list[Array], spans_deg: dict[int, float]) -> int | None:
    """Where all the members that a slab may load declare one span, the option that is clearly the nearest to it."""
    declared = {spans_deg.get(member) for arrived in arrivals for member in arrived.member.tolist()}
    if len(arrivals) < 2 or len(declared) != 1 or (angle_deg := declared.pop()) is None:
        return None
    fits = abs(np.array(directions) @ [np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))])
    second, best = np.argsort(fits)[-2:]
    return int(best) if fits[best] - fits[second] > CLEARLY_NEARER else None


def layers_of(face: SlabFace, others: list[SlabFace]) -> list[SlabFace]:
    """Those of the others that lie directly over or under a face."""
    outlines, planes = np.array([f.outline for f in others]), np.array([f.plane for f in others]).reshape(-1, 3)
    overlapping = shapely.area(shapely.intersection(outlines, face.outline)) > 0.05
    return [others[i] for i in np.flatnonzero(in_slab(face, outlines, planes) & overlapping)]


def in_slab(face: SlabFace, outlines: Array, planes: Array) -> Mask:
    """Whether each of some other areas overlaps the face on plan, as a part of the same floor or roof."""
    common = shapely.intersection(outlines, face.outline)
    real = shapely.area(common) > 1e-6
    points = np.zeros((len(outlines), 2))
    points[real] = shapely.get_coordinates(shapely.centroid(common[real]))
    below = face.height_m(points) - (planes[:, :2] * points).sum(axis=1) - planes[:, 2]
    depth = face.slab.thickness_m * np.hypot(1, np.hypot(*face.plane[:2]))
    return real & (below > -_ONE_DECK_M / 2) & (below < depth + max(_ONE_DECK_M, face.clear_m + _ONE_DECK_M / 2))


def spread(
    face: SlabFace, area: shapely.Geometry, descent: Descent, lost_m2: float = 0.0
) -> tuple[list[Arrivals], list[Array], float]:
    """For each way that it may span: the m² that arrive at each place on the timber, and the main direction.

    What comes from an overhang has the point 1, and the rest 0.
    """
    carriers = descent.carriers(face.slab)
    assert carriers
    points, sizes = _cells(area, carriers.spanning.directions[0])
    options, lost = carriers.spanning.options(points, sizes)
    arrivals, directions = [], []
    for shares in options:
        each = descent.onto_carriers(face.slab, shares)
        lifting = np.isin(each.point, shares.point[shares.share < 0])
        spans, overhangs = (each.where(rows).merged(sizes) for rows in (~lifting, lifting))
        arrivals.append(Arrivals.joined([spans, replace(overhangs, point=overhangs.point + 1)]))
        ways, way = np.unique(shares.direction, axis=0, return_inverse=True)
        directions.append(ways[np.bincount(way.ravel(), sizes).argmax()] if len(ways) else np.array([1.0, 0.0]))
    return arrivals, directions, lost_m2 + float(sizes[lost].sum())


def _cells(area: shapely.Geometry, direction: Array) -> tuple[Array, Array]:
    """The middles and sizes of small cells that make up an area, on a grid that is set out from the area's middle."""
    turn = np.array([direction, [-direction[1], direction[0]]])
    turned = shapely.transform(area, lambda points: points @ turn.T)
    low, high = np.reshape(turned.bounds, (2, 2))
    size = _CELL_M * max(1, np.ceil(np.sqrt(np.prod(high - low) / _MOST_CELLS) / _CELL_M))
    u, v = (
        np.linspace(a, b, int(np.ceil((b - a) / size - 0.013)) + 1 + (b - a < size))
        for a, b in zip(low, high, strict=True)
    )
    cells = shapely.box(u[:-1, None], v[:-1], u[1:, None], v[1:]).ravel()
    shapely.prepare(turned)
    cells = cells[shapely.intersects(turned, cells)]
    cut = ~shapely.contains(turned, cells)
    cells[cut] = shapely.intersection(cells[cut], turned)
    cells = shapely.get_parts(cells)
    cells = cells[shapely.area(cells) > 1e-6]
    return shapely.get_coordinates(shapely.centroid(cells)) @ turn, shapely.area(cells)


def surface_of(face: SlabFace, faces: list[SlabFace], decks: Pieces, index: shapely.STRtree) -> int:
    near = index.query(face.outline, predicate="intersects")
    others = [*zip(decks.outline[near], decks.plane[near], strict=True), *((f.outline, f.plane) for f in faces)]
    over = []
    for outline, plane in others:
        if (common := outline.intersection(face.outline)).area > 1e-4:
            middle = shapely.get_coordinates(common.centroid)[0]
            over += [common] * bool(plane[:2] @ middle + plane[2] > face.height_m(middle) + _ONE_DECK_M)
    covered = shapely.union_all(over).area / face.outline.area
    if np.hypot(*face.plane[:2]) > LEVEL:
        return SURFACES.index("roof" if covered < 0.9 or face.slab.element.predefined_type == "ROOF" else "either")
    return SURFACES.index("floor" if covered > 0.9 else "either")


def as_strips(arrived: Arrivals, face: SlabFace, surface: int, option: int) -> Strips:
    count = len(arrived.member)
    stations, areas = (np.column_stack([column, column]) for column in (arrived.station_m, arrived.share))
    return Strips(
        arrived.member,
        stations,
        areas,
        np.tile(face.plane[:2], (count, 1)),
        np.full(count, surface),
        np.full(count, option),
    )
