"""A small building with uncut ends: four posts, two girders, and joists between them."""

from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar, box


def write_platform(path, joist_depth_mm=240, joists=4, more=()):
    parts = [
        Part(f"Post {x} {y}", bar((x, y, 0), (x, y, 2000), 140, 140), ifc_class="IfcColumn")
        for x in (70, 2930)
        for y in (0, 4000)
    ]
    parts += [Part(f"Girder {y}", bar((0, y, 2160), (3000, y, 2160), 140, 320), material="GL24h") for y in (0, 4000)]
    for number in range(joists):
        x, z = 600 * (number + 1), 2320 - joist_depth_mm / 2
        parts.append(Part(f"Joist {number}", bar((x, 70, z), (x, 3930, z), 100, joist_depth_mm)))
    return write_ifc([*parts, *more], path)


def wall(name, from_y, to_y):
    bearing = {"Pset_WallCommon": {"LoadBearing": True}}
    return Part(name, box((-600, from_y, 0), (3600, to_y, 3000)), [], "IfcWall", "Concrete", properties=bearing)


def hanger(name, x, y, z, width_mm):
    """Round the underside, at z, of an end that stops at y and comes from a lower y."""
    half = width_mm / 2
    inside = box((x - half, y - 99, z), (x + half, y + 99, z + 200))
    return Part(
        name, box((x - half - 2, y - 80, z - 2), (x + half + 2, y, z + 160)), [inside], "IfcDiscreteAccessory", "Steel"
    )
