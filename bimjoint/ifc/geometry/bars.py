"""Which solids of an element are bars, and how each departs from a plain rectangular one."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from manifold3d import Manifold

from bimjoint.geometry.solids import to_mesh, to_solid
from bimjoint.geometry.space import Array, Mesh
from bimjoint.ifc.geometry.blank import SNAP_MM, FittedBlank, fit_blank
from bimjoint.ifc.geometry.bodies import ElementBody
from bimjoint.ifc.geometry.booleans import fuse
from bimjoint.ifc.geometry.faces import joined

Section = Literal["rectangular", "round", "hollow", "profiled"]

CROOKED = "is curved or cranked, not a straight bar"
SLIVER = "is a sliver, not a bar"
TOUCH_MM = SNAP_MM
_STATIONS = np.array([0.13, 0.26, 0.39, 0.51, 0.62, 0.74, 0.87])


@dataclass
class Piece:
    """One connected body of an element."""

    blank: FittedBlank
    flaw: str = ""
    """Why it is not a straight bar. Completes "The body ..."."""
    section: Section = "rectangular"
    fullness: float = 1.0
    """The share of the rectangle around it that the section fills."""
    notes: list[str] = field(default_factory=list)

    @property
    def is_peg(self) -> bool:
        return self.section == "round" and max(self.blank.size[1:]) <= 42

    @property
    def is_slender_bar(self) -> bool:
        length, *section = self.blank.size
        return not self.flaw and length >= 3 * max(section) and max(section) <= min(600, 8 * min(section))


def pieces_of(body: ElementBody, plumb: bool | None) -> list[Piece]:
    """The body's solids, united where they are one bar, in an order that depends on their positions alone."""
    solids = body.solids if len(body.solids) == 1 else _without_uncut(body.solids)
    if len(solids) < len(body.solids):
        body.notes.append("The element holds a solid twice, as it is before and after cutting. The cut one is read.")
    groups = [solids] if len(solids) == 1 else _grouped(solids)
    pieces = []
    for group in groups:
        solid = group[0] if len(group) == 1 else fuse(group)
        piece = _described(fit_blank(to_mesh(solid), body.matrix, plumb), solid.volume())
        if len(group) > 1:
            piece.notes.append(f"{len(group)} touching solids of the element are taken as one piece.")
        pieces.append(piece)
    if len(pieces) > 1:
        pieces.sort(key=lambda piece: piece.blank.frame.origin[::-1].round(0).tolist())
    return pieces


def _without_uncut(solids: list[Manifold]) -> list[Manifold]:
    """Without each solid that another one, with more cut from it, nearly fills. United, they would have no cuts."""
    volumes = np.array([solid.volume() for solid in solids])
    bounds = np.array([solid.bounding_box() for solid in solids])
    kept = np.ones(len(solids), dtype=bool)
    order = volumes.argsort(kind="stable")
    for place, small in enumerate(order.tolist()):
        larger = order[place + 1 :]
        overlap = np.minimum(bounds[larger, 3:], bounds[small, 3:]) - np.maximum(bounds[larger, :3], bounds[small, :3])
        near = (overlap.clip(0).prod(axis=1) > 0.8 * volumes[small]) & (volumes[larger] < 2.5 * volumes[small])
        for large in larger[near].tolist():
            shared = (solids[small] ^ solids[large]).volume() if kept[small] and kept[large] else 0.0
            if shared > 0.9999 * volumes[small]:
                kept[large] = False
            elif shared > 0.85 * volumes[large]:
                # The cut one has a tenon beyond the other.
                kept[max((small, large), key=lambda index: volumes[index] / solids[index].hull().volume())] = False
    return [solid for solid, keep in zip(solids, kept, strict=True) if keep]


def _grouped(solids: list[Manifold]) -> list[list[Manifold]]:
    solids = sorted(solids, key=lambda solid: -solid.volume())
    meshes = [to_mesh(solid) for solid in solids]
    bounds = np.array([solid.bounding_box() for solid in solids])
    groups, free = [], np.ones(len(solids), dtype=bool)
    for first in range(len(solids)):
        if not free[first]:
            continue
        free[first], group = False, [first]
        blank = fit_blank(meshes[first], np.eye(4))
        for inside in group:
            near = (bounds[:, :3] < bounds[inside, 3:] + TOUCH_MM) & (bounds[:, 3:] > bounds[inside, :3] - TOUCH_MM)
            for other in np.flatnonzero(free & near.all(axis=1)).tolist():
                if _belongs(blank, meshes[other]) and solids[inside].min_gap(solids[other], 1.0) < TOUCH_MM:
                    free[other] = False
                    group.append(other)
                    blank = fit_blank(joined([meshes[index] for index in group]), np.eye(4))
        groups.append([solids[index] for index in group])
    return groups


def _belongs(blank: FittedBlank, mesh: Mesh) -> bool:
    """Whether a touching solid continues a bar (a tenon, a spliced length) or runs along it (a lamella, a flange)."""
    length, width, depth = blank.size
    points = blank.frame.to_local(mesh.vertices)
    low, high = points.min(axis=0), points.max(axis=0)
    if (abs(points[:, 1:]) <= (width / 2 + 1, depth / 2 + 1)).all():
        return True
    shared = min(high[0], length) - max(low[0], 0.0)
    size = high - low
    return bool(shared > 0.9 * max(length, size[0]) and size[1:].max() < size[0] / 2)


def _described(blank: FittedBlank, volume: float) -> Piece:
    piece = Piece(blank, _not_a_bar(blank.size))
    length, width, depth = blank.size
    if piece.flaw:
        return piece
    if blank.stubby:
        piece.notes.append("The member is so short that the direction of its grain is assumed.")
    if volume < 0.97 * length * width * depth or blank.flush[:, 1:].min() < 0.5:
        _inspect_sections(piece, volume / (length * width * depth))
    return piece


def _not_a_bar(size: tuple[float, float, float]) -> str:
    thin, wide, long = sorted(size)
    shown = f"{long:.0f} × {wide:.0f} × {thin:.0f} mm"
    if thin < 5 or long < 30:
        return SLIVER
    lies_flat = size[1] > 800 and size[1] > 4 * size[2]
    squat = wide > 600 and long < 3 * wide and (wide > 6 * thin or thin > 600)
    if lies_flat or squat or wide > 3000 or wide > max(400, 25 * thin):
        return f"is a panel or a block ({shown}), not a bar"
    return ""


def _inspect_sections(piece: Piece, fill: float) -> None:
    """Look at cross-sections along the bar. Medians pass over local cuts."""
    blank = piece.blank
    upright = to_solid(Mesh(blank.mesh.vertices[:, [1, 2, 0]], blank.mesh.triangles))
    sections = [upright.slice(station) for station in (_STATIONS * blank.size[0]).tolist()]
    if any(section.is_empty() for section in sections):
        piece.flaw = CROOKED
        return
    bounds = np.array([section.bounds() for section in sections])
    sizes = bounds[:, 2:] - bounds[:, :2]
    fullness = float(np.median(np.array([section.area() for section in sections]) / sizes.prod(axis=1)))
    bow = _bow(bounds, blank.flush)
    if (np.maximum(bow, _crank(bounds, sizes)) > 0.25 * np.median(sizes, axis=0)).any() or fill < 0.2 * fullness:
        piece.flaw = CROOKED
        return
    if bow.max() > 2:
        piece.notes.append(f"The member is bowed by about {bow.max():.0f} mm; its blank is the straight box around it.")
    elif (np.sort(sizes, axis=0)[3] < 0.97 * np.array(blank.size[1:])).any():
        piece.notes.append("The section varies along the member; its blank is the box around the largest.")
    piece.fullness = fullness
    if fullness < 0.95:
        outline = np.median([section.hull().area() for section in sections] / sizes.prod(axis=1))
        hollow = np.median([section.num_contour() - len(section.decompose()) for section in sections]) > 0
        circular = abs(fullness - outline) < 0.01 and 0.74 < fullness < 0.8
        piece.section = "hollow" if hollow else "round" if circular else "profiled"
        piece.notes.append(f"The section is {piece.section}: it fills {fullness:.0%} of the rectangle around it.")


def _crank(bounds: Array, sizes: Array) -> Array:
    """How far the whole section shifts sideways, across y and z. A taper or a notch moves one side only."""
    whole = np.tile(sizes > 0.9 * sizes.max(axis=0), 2)
    spread = bounds.max(axis=0, where=whole, initial=-np.inf) - bounds.min(axis=0, where=whole, initial=np.inf)
    return np.minimum(spread[:2], spread[2:])


def _bow(bounds: Array, flush: Array) -> Array:
    """How far the centre line leaves its chord, across y and z. A bar with one flat side is straight that way."""
    centres = (bounds[:, :2] + bounds[:, 2:]) / 2
    shares = (_STATIONS - _STATIONS[0]) / (_STATIONS[-1] - _STATIONS[0])
    offsets = abs(centres - centres[0] - shares[:, None] * (centres[-1] - centres[0])).max(axis=0)
    # The stations span part of the length, and a bow grows with the square of its chord.
    return np.where(flush[:, 1:].max(axis=0) > 0.5, 0.0, offsets / (_STATIONS[-1] - _STATIONS[0]) ** 2)
