"""Supports and decks, packed for the report's 3D view. assets/data.js reads them."""

from typing import Any

import numpy as np
import shapely

from bimjoint.geometry.space import Array
from bimjoint.model.analysis import DeckResult, SupportResult


def support_rows(supports: list[SupportResult], numbers: dict[str, int], centre: Array) -> list[dict[str, Any]]:
    return [
        {
            **support.model_dump(exclude={"member", "member_key", "member_name", "line_mm"}),
            "member": numbers[support.member_key],
            "point": _seen(support.point_mm, centre),
            "line": support.line_mm and _seen(support.line_mm, centre),
        }
        for support in supports
    ]


def deck_rows(decks: list[DeckResult], numbers: dict[str, int], centre: Array) -> list[list[Any]]:
    """Each with its triangles, since an outline may be concave, and a point inside it for its span arrow."""
    decks = [deck for deck in decks if len(deck.outline_mm) >= 3]
    if not decks:
        return []
    sizes = [len(deck.outline_mm) for deck in decks]
    points = (np.concatenate([deck.outline_mm for deck in decks]) - centre).round()
    shapes = shapely.polygons(shapely.linearrings(points, indices=np.repeat(np.arange(len(decks)), sizes)))
    # An outline that crosses itself, as a sliver may once it is rounded, is drawn without its fill.
    sound = np.flatnonzero(shapely.is_valid(shapes))
    triangles, owners = shapely.get_parts(shapely.constrained_delaunay_triangles(shapes[sound]), return_index=True)
    corners = shapely.get_coordinates(triangles, include_z=True).reshape(-1, 4, 3)[:, :3].reshape(-1, 9).astype(int)
    fills = np.split(corners, np.searchsorted(sound[owners], np.arange(1, len(decks))))
    outlines = np.split(points.astype(int), np.cumsum(sizes)[:-1])
    middles = shapely.get_coordinates(shapely.point_on_surface(shapes)).astype(int).tolist()
    return [
        [
            *(numbers.get(deck.member or ""), deck.surface, deck.storey, deck.alternative, round(deck.area_m2, 3)),
            *([round(value, 3) for value in deck.span_direction], middle),
            *(outline.ravel().tolist(), fill.ravel().tolist()),
        ]
        for deck, middle, outline, fill in zip(decks, middles, outlines, fills, strict=True)
    ]


def _seen(points: Any, centre: Array) -> list[Any]:
    seen: list[Any] = (np.array(points) - centre).round().tolist()
    return seen
