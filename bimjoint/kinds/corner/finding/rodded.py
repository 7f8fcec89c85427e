"""Types II and III in the model: rods along the column, or the holes and sleeves for them."""

from dataclasses import dataclass

import numpy as np

from bimjoint.calc.corner.layout import CornerLayout
from bimjoint.calc.corner.rules import corner_rules
from bimjoint.kinds.corner.finding.bodies import CornerPiece, RoundSection, X, Y, Z
from bimjoint.kinds.corner.finding.causes import MIXED_PARTS, UNKNOWN_CONNECTION
from bimjoint.kinds.corner.finding.knees import Knee
from bimjoint.kinds.corner.finding.meeting import THICKEST_PLATE_MM
from bimjoint.kinds.corner.finding.screws import survey_screws
from bimjoint.kinds.corner.finding.sleeves import SleevePair, measure_sleeves, sleeve_pairs
from bimjoint.kinds.corner.finding.survey import Survey, rounded

_ROD_MM = (9.5, 50.0)
_LEAST_ANCHORAGE = 6
"""In diameters: a shorter pin only locates the beam."""
_GLUE_LINE_MM = 1.0


@dataclass(frozen=True)
class Pin:
    """A rod, a dowel or a hole that crosses the butt joint."""

    circle: RoundSection
    low_mm: float
    high_mm: float
    body: CornerPiece | None = None

    @property
    def x(self) -> float:
        return self.circle.centre[0]

    @property
    def y(self) -> float:
        return self.circle.centre[1]


def survey_rodded(
    knee: Knee, layout: CornerLayout, hardware: list[CornerPiece], blocks: list[CornerPiece]
) -> Survey | None:
    """`layout` has the beam on the column's end. `blocks` are the short timber members nearby."""
    drawn, holes = _drawn_pins(layout, hardware), _holes(knee, layout)
    inside = [pin for pin in drawn if abs(pin.y) < knee.width_mm / 2]
    beside = [pin for pin in drawn if pin not in inside and _anchorage(layout, pin) > 0.25 * knee.depth_mm]
    pairs = sleeve_pairs(layout, blocks + hardware)
    rods = [pin for pin in inside if _is_rod(layout, pin)] or [pin for pin in holes if _is_rod(layout, pin)]
    dowels = [pin for pin in inside if not _passes_beam(layout, pin)]
    dowels = dowels or [pin for pin in holes if not _passes_beam(layout, pin)]

    grooved = [pair for pair in pairs if pair.groove]
    if _off_centre(layout, [pin.x for pin in beside] if pairs else []) or _off_centre(layout, [p.x for p in grooved]):
        survey = _sleeved(layout, beside, pairs if beside else grooved)
        if rods:
            survey.doubts.append(
                UNKNOWN_CONNECTION("The corner has both sleeves and rods inside the column; the method covers one.")
            )
        rods = beside
    elif _off_centre(layout, [pin.x for pin in rods]):
        survey = _bonded(layout, rods, holes, knee)
    else:
        return _bonded_in_both(layout, dowels)
    _measure_end_plates(survey, layout, rods, hardware)
    _measure_bearing(survey, layout, hardware)
    _measure_shear_dowels(survey, layout, dowels)
    survey_screws(survey, knee, layout, hardware)
    return survey


def _drawn_pins(layout: CornerLayout, hardware: list[CornerPiece]) -> list[Pin]:
    pins = {}
    for body in hardware:
        top = layout.column_top(float(body.middle[X]))
        if top is None or not body.low[Z] < top - 20 < top + 20 < body.high[Z]:
            continue
        circle = body.shank(Z, top - 15) if max(body.size[X], body.size[Y]) < 0.6 * body.size[Z] else None
        if circle and _ROD_MM[0] <= circle.diameter_mm <= _ROD_MM[1]:
            pins[tuple(np.round(circle.centre))] = Pin(circle, float(body.low[Z]), float(body.high[Z]), body)
    return list(pins.values())


def _holes(knee: Knee, layout: CornerLayout) -> list[Pin]:
    """Holes in the column's end that go on into the beam."""
    column, beam = knee.bodies
    outer, inner = layout.column_edges()
    tops = [top for x in np.linspace(outer + 25, inner - 5, 5).tolist() if (top := layout.column_top(x)) is not None]
    found: dict[tuple[float, ...], RoundSection] = {}
    # A sloping end needs more than one plane.
    for level in sorted({round(top) - 15 for top in tops}):
        found |= {tuple(np.round(hole.centre)): hole for hole in column.holes(Z, level)}
    pins = []
    for hole in found.values():
        span = layout.beam_span(hole.centre[0])
        if span is None or not _ROD_MM[0] <= hole.diameter_mm <= _ROD_MM[1]:
            continue
        for above in beam.holes(Z, span[0] + 15 + hole.diameter_mm):
            if np.hypot(*np.subtract(above.centre, hole.centre)) < 3:
                pins.append(Pin(hole, column.hole_span(hole, Z)[0], beam.hole_span(above, Z)[1]))
    return pins


def _anchorage(layout: CornerLayout, pin: Pin) -> float:
    return (layout.column_top(pin.x) or 0.0) - pin.low_mm


def _passes_beam(layout: CornerLayout, pin: Pin) -> bool:
    """To its top, or to a recess for the nut."""
    span = layout.beam_span(pin.x)
    return span is not None and pin.high_mm >= span[1] - 0.15 * (span[1] - span[0])


def _is_rod(layout: CornerLayout, pin: Pin) -> bool:
    return _passes_beam(layout, pin) and _anchorage(layout, pin) >= _LEAST_ANCHORAGE * pin.circle.diameter_mm


def _off_centre(layout: CornerLayout, places: list[float]) -> bool:
    """Rods on the column's centre line only hold the beam down."""
    return any(abs(x) > layout.column.depth_mm / 6 for x in places)


def _from_outer_edge(layout: CornerLayout, places: list[tuple[float, float]]) -> list[tuple[float, float]]:
    outer, _ = layout.column_edges()
    return rounded([(x - outer, y) for x, y in places])


def _measure_rods(survey: Survey, layout: CornerLayout, rods: list[Pin]) -> None:
    survey.measured["rods_mm"] = _from_outer_edge(layout, [pin.circle.centre for pin in rods])
    diameters = [pin.circle.diameter_mm for pin in rods]
    if max(diameters) - min(diameters) > 0.5:
        survey.doubts.append(
            MIXED_PARTS(f"The rods differ in diameter, from {min(diameters):g} to {max(diameters):g} mm.")
        )
    if bodies := [pin.body for pin in rods if pin.body]:
        survey.measured["rod_diameter_mm"] = min(diameters)
        survey.read_steel("rod_steel", bodies)
        survey.pieces += bodies
    elif sizes := [size for size in corner_rules().stress_areas if size <= min(diameters) - _GLUE_LINE_MM]:
        survey.inferred["rod_diameter_mm"] = float(max(sizes)), "the largest rod that leaves a glue line in the holes"


def _bonded(layout: CornerLayout, rods: list[Pin], holes: list[Pin], knee: Knee) -> Survey:
    survey = Survey("rods through the beam into the column" if rods[0].body else "holes for rods", {"type": "II"})
    _measure_rods(survey, layout, rods)
    length = round(min(_anchorage(layout, pin) for pin in rods), 1)
    how = "the rods' whole length in the timber" if rods[0].body else "the depth of the holes"
    survey.inferred["bonded_length_mm"] = length, how
    span = layout.beam_span(rods[0].x) or (0.0, 0.0)
    widths = [pin.circle.diameter_mm for pin in holes if _passes_beam(layout, pin)]
    if widths:
        in_line = [hole for hole in knee.bodies[1].holes(Z, sum(span) / 2) if abs(hole.centre[0] - rods[0].x) < 3]
        survey.measured["rod_hole_mm"] = max(widths + [hole.diameter_mm for hole in in_line])
    return survey


def _sleeved(layout: CornerLayout, rods: list[Pin], pairs: list[SleevePair]) -> Survey:
    survey = Survey("rods in timber sleeves" if rods else "grooved timber sleeves", {"type": "III"})
    if rods:
        _measure_rods(survey, layout, rods)
    else:
        survey.measured["rods_mm"] = _from_outer_edge(layout, [(pair.x, pair.y) for pair in pairs])
        if bores := [pair.bore_mm for pair in pairs if pair.bore_mm]:
            sizes = [size for size in corner_rules().stress_areas if size <= min(bores) - _GLUE_LINE_MM]
            if sizes:
                survey.inferred["rod_diameter_mm"] = float(max(sizes)), "the largest rod that the holes take"
    measure_sleeves(survey, layout, pairs, [pin.circle.centre for pin in rods])
    return survey


def _bonded_in_both(layout: CornerLayout, pins: list[Pin]) -> Survey | None:
    rods = [pin for pin in pins if _anchorage(layout, pin) >= 10 * pin.circle.diameter_mm]
    if len(rods) < 2 or not _off_centre(layout, [pin.x for pin in rods]):
        return None
    doubt = UNKNOWN_CONNECTION("The rods end inside both members, which is none of the three corner types.")
    return Survey("rods across the joint", doubts=[doubt], pieces=[pin.body for pin in rods if pin.body])


@dataclass(frozen=True)
class _Plate:
    """A plate that stands across the frame's plane."""

    body: CornerPiece
    thickness_mm: float
    slope_cosine: float


def _plates(hardware: list[CornerPiece]) -> list[_Plate]:
    plates = []
    for body in hardware:
        if body.is_timber or min(body.size[X], body.size[Y]) < 25:
            continue
        largest = body.faces.vectors[np.linalg.norm(body.faces.vectors, axis=1).argmax()]
        normals = (np.array([0.0, 0.0, 1.0]), largest / (np.linalg.norm(largest) or 1.0))
        thickness, normal = min(((float(np.ptp(body.mesh.vertices @ n)), n) for n in normals), key=lambda t: t[0])
        if abs(normal[Z]) > 0.5 and 1 <= thickness <= THICKEST_PLATE_MM:
            plates.append(_Plate(body, thickness, abs(float(normal[Z]))))
    return plates


def _measure_end_plates(survey: Survey, layout: CornerLayout, rods: list[Pin], hardware: list[CornerPiece]) -> None:
    """The plates under the nuts of the outer rods, and whether the inner rods have as much."""
    plates, inner_rods = _plates(hardware), [pin for pin in rods if pin.x >= 0]
    outer, inner = (_held(survey, layout, half, plates) for half in ([pin for pin in rods if pin.x < 0], inner_rods))
    if not outer:
        return
    sleeved = survey.measured["type"] == "III"
    sizes = _plate_sizes(outer, sleeved)
    for name, size in zip(("thickness", "length", "width"), sizes, strict=True):
        survey.measured[f"end_plate_{name}_mm"] = round(size, 1)
    if inner_rods and (not inner or any(a < b - 1 for a, b in zip(_plate_sizes(inner, sleeved), sizes, strict=True))):
        survey.measured["inner_end_plates"] = False
    survey.read_steel("plate_steel", [plate.body for plate in outer | inner])


def _held(survey: Survey, layout: CornerLayout, rods: list[Pin], plates: list[_Plate]) -> dict[_Plate, list[Pin]]:
    """The rods by their plates; empty if any lacks one."""
    held: dict[_Plate, list[Pin]] = {}
    for pin in rods:
        joint = layout.column_top(pin.x) or 0.0
        for side in (1, -1) if survey.measured["type"] == "III" else (1,):
            pierced = [
                plate for plate in plates if _pierces(pin, plate.body) and (plate.body.middle[Z] - joint) * side > 60
            ]
            survey.pieces += [plate.body for plate in pierced]
            if not pierced:
                return {}
            # The smaller pieces are nuts and washers.
            held.setdefault(max(pierced, key=lambda p: p.body.size[X] * p.body.size[Y]), []).append(pin)
    return held


def _plate_sizes(held: dict[_Plate, list[Pin]], sleeved: bool) -> tuple[float, float, float]:
    """Thickness, length and width, as far as the plates are centred on their rods."""
    length = min(_centred(plate.body, pins, X) for plate, pins in held.items())
    width = min(_centred(plate.body, pins, Y) for plate, pins in held.items())
    if not sleeved:
        # Separate plates count as one of their joint area.
        rows = len({round(float(plate.body.middle[X]) / 5) for plate in held})
        length, width = length * rows, width * len(held) / rows
    return min(plate.thickness_mm for plate in held), length, width


def _pierces(pin: Pin, plate: CornerPiece) -> bool:
    within = plate.low[X] + 1 < pin.x < plate.high[X] - 1 and plate.low[Y] + 1 < pin.y < plate.high[Y] - 1
    return bool(within and pin.low_mm - 5 < plate.middle[Z] < pin.high_mm + 5)


def _centred(plate: CornerPiece, pins: list[Pin], axis: int) -> float:
    centre = sum(pin.circle.centre[axis] for pin in pins) / len(pins)
    return 2 * float(min(centre - plate.low[axis], plate.high[axis] - centre))


def _measure_bearing(survey: Survey, layout: CornerLayout, hardware: list[CornerPiece]) -> None:
    outer, inner = layout.column_edges()
    for plate in _plates(hardware):
        body = plate.body
        seat = layout.column_top(float(np.clip(body.middle[X], outer + 1, inner - 1)))
        at_joint = seat is not None and abs(body.middle[Z] - seat) <= plate.thickness_mm + 5
        if at_joint and body.low[Y] < 0 < body.high[Y] and body.low[X] < inner - 30 <= body.high[X]:
            survey.measured["bearing_plate_mm"] = round(plate.thickness_mm, 1)
            survey.measured["bearing_width_mm"] = round(2 * float(min(-body.low[Y], body.high[Y])), 1)
            if body.low[X] >= (outer + inner) / 2 - 1:
                survey.measured["bearing_length_mm"] = round(float(min(body.high[X], inner) - body.low[X]), 1)
            survey.pieces.append(body)
            return


def _measure_shear_dowels(survey: Survey, layout: CornerLayout, dowels: list[Pin]) -> None:
    depths = [min(_anchorage(layout, pin), pin.high_mm - (layout.beam_span(pin.x) or (0, 0))[0]) for pin in dowels]
    if not dowels or min(depths) < 1:
        return
    survey.measured["shear_dowels_mm"] = _from_outer_edge(layout, [pin.circle.centre for pin in dowels])
    survey.measured["shear_dowel_diameter_mm"] = min(pin.circle.diameter_mm for pin in dowels)
    survey.measured["shear_dowel_depth_mm"] = round(min(depths), 1)
    bodies = [pin.body for pin in dowels if pin.body]
    survey.pieces += bodies
    if any(body.is_timber for body in bodies):
        survey.measured["dowel_material"] = "timber"
    else:
        survey.read_steel("dowel_material", bodies)
