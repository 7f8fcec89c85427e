"""One joint of each kind. The contract test takes every kind of the registry from here."""

from dataclasses import dataclass, field

import numpy as np

from samples import corners
from samples.shapes import Part, bar, box
from tests.corner.frames import knee
from tests.support import carpentry, roofs, specimens


@dataclass
class Example:
    parts: list
    """The host, the supported member, and any hardware."""
    geometry: dict
    """Measurements that it was cut to."""
    forces: dict = field(default_factory=lambda: {"shear_kN": 0.5})
    """Small enough to pass."""
    checked: bool = True
    seat_area_mm2: float | None = None
    machining: set = field(default_factory=set)
    """BTLx processings that its parts must have."""
    project: str = ""
    """What the project file must declare."""


def _seat(specimen, machining):
    [(_, geometry)] = specimen.joints.values()
    area = geometry["bearing_length_mm"] * geometry["bearing_width_mm"]
    return Example(specimen.parts, geometry, seat_area_mm2=area, machining=machining)


def housing():
    return _seat(specimens.housing(np.random.default_rng(1), "Housed"), {"Lap"})


def tenon():
    return _seat(specimens.tenon(np.random.default_rng(1), "Tenoned", "plain"), {"Mortise", "Tenon"})


def shouldered_tenon():
    parts, geometry = carpentry.stud()
    return Example(parts, geometry, {"axial_kN": -5, "shear_kN": 0.2}, seat_area_mm2=120 * 120 - 40 * 90)


def lap():
    return Example(*carpentry.lap(), seat_area_mm2=120 * 120, machining={"Lap"})


def scarf():
    return Example(*carpentry.scarf())


def frame_corner():
    geometry = {"type": "I", "fastener_count": 32, "fastener_diameter_mm": 12}
    return Example(knee(corners.slotted_plate), geometry, {"shear_kN": 1, "moment_kNm": 2}, machining={"Drilling"})


def bearing():
    girder = Part("Girder", bar((0, -1000, 100), (0, 1000, 100), 120, 200))
    joist = Part("Joist", bar((-1000, 0, 280), (1000, 0, 280), 80, 160))
    return Example([girder, joist], {"host_length_mm": 80, "supported_length_mm": 120}, seat_area_mm2=80 * 120)


def connector():
    girder = Part("Girder", bar((0, -1000, 200), (0, 1000, 200), 120, 400))
    joist = Part("Joist", bar((60, 0, 300), (2000, 0, 300), 80, 200))
    hanger = Part("Hanger", box((60, -70, 200), (120, 70, 350)), ifc_class="IfcDiscreteAccessory", material="Steel")
    hanger.cuts += [box((62, -40, 202), (130, 40, 400))]
    project = '[[connectors]]\nhardware = "Hanger"\ndown_kN = 20\n'
    return Example([girder, joist, hanger], {"hardware": "Hanger", "top_fastener_mm": 330}, project=project)


def other():
    lower = Part("Lower ply", bar((0, 0, 100), (3000, 0, 100), 45, 200))
    upper = Part("Upper ply", bar((0, 45, 120), (3000, 45, 120), 45, 180))
    return Example([lower, upper], {"angle_deg": 0}, checked=False)


def birdsmouth():
    geometry = {"shape": "birdsmouth", "seat_length_mm": 80, "notch_depth_mm": 40, "angle_deg": 30}
    return Example(roofs.rafter_on_plate(30, 40), geometry, seat_area_mm2=80 * 80)


def step_joint():
    return Example(roofs.step(), {"shape": "front", "step_depth_mm": 45, "angle_deg": 40}, {"axial_kN": -5})


def butt():
    parts = roofs.ridge(30)
    parts[0].body = roofs.ridge(30, run=2500)[0].body
    return Example(parts, {"shape": "mitre", "angle_deg": 30}, {"axial_kN": -5}, machining={"JackRafterCut"})
