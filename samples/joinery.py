"""Cut joints into parts.

A site is a 4 × 4 placement on the host's face, at the middle of the supported member's underside: x points into
the host and z up. The supported part's body must already reach as far into the host as its joint does.
"""

import numpy as np
from numpy.typing import NDArray

from samples.shapes import Part, Prism, box, cylinder, placement, prism

Site = NDArray[np.float64]
RUN_OUT = 10.0


def site_at(x: float, y: float, z: float, into: tuple[float, float]) -> Site:
    return placement((x, y, z), (*into, 0))


def cut_housing(
    host: Part, joist: Part, site: Site, *, width: float, top: float, depth: float, notch: float = 0, play: float = 0
) -> None:
    """`top` is the pocket's top above the joist's underside; `play` is the clearance beside and behind the end."""
    side = width / 2 + play
    host.cuts.append(box((-RUN_OUT, -side, notch), (depth + play, side, top)).moved(site))
    if notch:
        joist.cuts.append(box((0, -width, -RUN_OUT), (depth + RUN_OUT, width, notch)).moved(site))


def cut_dovetail(
    host: Part, joist: Part, site: Site, *, width: float, neck: float, top: float, depth: float, notch: float = 0
) -> None:
    seat = site @ placement((0, 0, notch))
    flanks = [(0, -neck / 2), (depth, -width / 2), (depth, width / 2), (0, neck / 2)]
    host.cuts.append(prism([(-RUN_OUT, -neck / 2), *flanks, (-RUN_OUT, neck / 2)], seat, top - notch))
    for side in (-1, 1):
        waste = [(0, side * neck / 2), (depth, side * width / 2), (depth, side * width), (0, side * width)]
        joist.cuts.append(prism(waste, site @ placement((0, 0, -RUN_OUT)), top + 2 * RUN_OUT))
    if notch:
        joist.cuts.append(box((0, -width, -RUN_OUT), (depth + RUN_OUT, width, notch)).moved(site))


def cut_tenon(
    host: Part,
    beam: Part,
    site: Site,
    *,
    section: tuple[float, float],
    length: float,
    width: float,
    top: float,
    bottom: float,
    notch_length: float = 0,
    housed: float = 0,
    play: float = 0,
) -> None:
    """`top` and `bottom` are cut from the beam, whose width and depth are `section`."""
    (full_width, full_depth), tip = section, housed + length
    roof, side = full_depth - top, width / 2
    mortise = [box((-RUN_OUT, -side - play, bottom), (tip + play, side + play, roof + play))]
    if housed:
        mortise.append(
            box((-RUN_OUT, -full_width / 2 - play, 0), (housed + play, full_width / 2 + play, full_depth + play))
        )
    waste, back, beyond = [], housed - notch_length, tip + RUN_OUT
    if top:
        waste.append(box((back, -full_width, roof), (beyond, full_width, full_depth + RUN_OUT)))
    if bottom:
        waste.append(box((back, -full_width, -RUN_OUT), (beyond, full_width, bottom)))
    if width < full_width:
        waste += [box((housed, s * side, -RUN_OUT), (beyond, s * full_width, full_depth + RUN_OUT)) for s in (-1, 1)]
    host.cuts += [cut.moved(site) for cut in mortise]
    beam.cuts += [cut.moved(site) for cut in waste]


def cut_shouldered(
    host: Part,
    member: Part,
    site: Site,
    *,
    length: float,
    breadth: tuple[float, float],
    tenons: list[tuple[float, float]],
    reach: float = 400.0,
) -> None:
    """Tenons on a member at any angle. The site's origin is on its centre line, and z runs along the host's grain.

    `breadth` is from and to along z, and each of `tenons` from and to along y. `reach` is more than the end's size.
    """
    (back, front), tip = breadth, length + reach
    waste = [box((length, -reach, -reach), (tip, reach, reach))]
    waste += [box((0, -reach, low), (tip, reach, high)) for low, high in ((-reach, back), (front, reach))]
    edges = [-reach, *(edge for tenon in tenons for edge in tenon), reach]
    waste += [box((0, left, -reach), (tip, right, reach)) for left, right in zip(edges[::2], edges[1::2], strict=True)]
    member.cuts += [cut.moved(site) for cut in waste]
    host.cuts += [box((-RUN_OUT, left, back), (length + 5, right, front)).moved(site) for left, right in tenons]


def peg(site: Site, x: float, z: float, diameter: float, length: float) -> Prism:
    """Across the site, x behind the host's face. It is a peg's body, or a cut for its hole."""
    return cylinder((x, -length / 2, z), (x, length / 2, z), diameter).moved(site)
