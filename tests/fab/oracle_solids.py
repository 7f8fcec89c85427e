"""Run by the independent reader's Python: READER_FOLDER FILE.btlx... writes FILE.step for each file of one part."""

import sys
from pathlib import Path


def mend_reader():
    """Two gaps of COMPAS Timber 2.2 outside Rhino. Neither touches what a size or an angle means."""
    from compas.geometry import Point, Polygon, Translation, Vector
    from compas_brep import Brep
    from compas_timber.fabrication import Contour, SimpleScarf

    def prism(points, vector):
        distinct = [point for point, after in zip(points, [*points[1:], points[0]], strict=True) if point != after]
        return Brep.from_extrusion(Polygon(distinct), vector)

    def cut_scarf(scarf, solid, beam):
        # It writes the tip as StartX, but builds it where its own joints put it, and cannot make its mesh a solid.
        assumed = 0.0 if scarf.orientation == "start" else beam.length + scarf.length / 2
        shift = beam.transformation_to_local() * Translation.from_vector(beam.frame.xaxis * (scarf.start_x - assumed))
        corners = [Point(*each).transformed(shift) for each in scarf.volume_from_params_and_beam(beam).vertices]
        return solid - prism(corners[:6], corners[6] - corners[0])

    SimpleScarf.apply = cut_scarf
    # Its loft needs a curve library that is not installed.
    Contour.to_brep = lambda contour: prism(contour.polyline.points, Vector(0, 0, -contour.depth))


if __name__ == "__main__":
    sys.path.insert(0, sys.argv[1])
    from btlx_oracle import read_beams

    mend_reader()
    for path in map(Path, sys.argv[2:]):
        (beam,) = read_beams(path)
        beam.geometry.to_step(str(path.with_suffix(".step")))
