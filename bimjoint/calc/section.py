"""The host's section less its cuts, in bending and shear."""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from bimjoint.calc.checks import OWN_RULE
from bimjoint.calc.codes import CodeTimber
from bimjoint.calc.formulas import fading
from bimjoint.calc.inputs import CutsBeside, JointInput, RealSection, Rectangle
from bimjoint.calc.result import Calculation, Check
from bimjoint.calc.terms import Term, num, product, term
from bimjoint.reasons import Cause

NO_HOST_FORCES = "The host's own forces are not known, so its reduced section is not checked in bending and shear."

_STAGGER_RATIO = 0.25  # cuts this share of the depth apart no longer break the fibres of one section

_BESIDE = (
    f"{OWN_RULE}: a cut beside the joint counts in full within half the member's depth, and not from the whole. "
    "Within a quarter of those distances, it also counts as lying in the joint's own section."
)

OWN_FORCE_ON_SECTION = Cause(
    "section_forces_needed",
    "The joint's own force could overload the section that its cut leaves, whose forces are not given.",
    "Give area loads, so that the section's forces are computed.",
)
CUT_THROUGH = Cause(
    "host_cut_through", "The cuts leave nothing of the host's section.", "Make the cuts smaller, or move them apart."
)


class NetSection(NamedTuple):
    """For bending about the axis along the width."""

    area: float
    modulus: float
    offset: float
    """Of the centroid from the uncut one."""
    shear_area: float
    """Shear stress peaks where the wood is narrow, so a web counts or the chords beside it, and never both."""


def strips(width: float, depth: float, cuts: list[Rectangle]) -> list[tuple[float, float, float]]:
    """The section as layers: bottom, top and the width that is left."""
    levels = sorted({0.0, depth, *(min(max(level, 0.0), depth) for cut in cuts for level in cut[2:])})
    layers, ordered = [], sorted(cuts)
    for bottom, top in pairwise(levels):
        left, reached = width, 0.0
        for start, stop, low, high in ordered:
            if low < (bottom + top) / 2 < high and min(stop, width) > max(start, reached):
                left -= min(stop, width) - max(start, reached)
                reached = stop
        layers.append((bottom, top, left))
    return layers


def net_section(width: float, depth: float, cuts: list[Rectangle]) -> NetSection:
    return _net_section(width, depth, tuple(cuts))


@lru_cache(maxsize=256)  # a joint's combinations, and its neighbours, ask for the same ones
def _net_section(width: float, depth: float, cuts: tuple[Rectangle, ...]) -> NetSection:
    layers = strips(width, depth, list(cuts))
    layers = [layer for layer in layers if layer[2] > 1e-6]
    if not layers:
        return NetSection(0.0, 0.0, 0.0, 0.0)
    area = sum(left * (top - bottom) for bottom, top, left in layers)
    centre = sum(left * (top**2 - bottom**2) / 2 for bottom, top, left in layers) / area
    inertia = sum(left * ((top - centre) ** 3 - (bottom - centre) ** 3) / 3 for bottom, top, left in layers)
    reach = max(centre - layers[0][0], layers[-1][1] - centre)
    height = shear_area = 0.0
    for bottom, top, left in sorted(layers, key=lambda layer: -layer[2]):
        height += top - bottom
        shear_area = max(shear_area, left * height)
    return NetSection(area, inertia / reach, abs(centre - depth / 2), shear_area)


def check_section(
    given: JointInput,
    host: CodeTimber,
    cuts: list[Rectangle],
    calculation: Calculation,
    *,
    own_cuts: list[Rectangle] | None = None,
    post: bool = False,
) -> None:
    shear, moment, axial = given.host_shear_kN, given.host_moment_kNm, given.host_axial_kN
    if shear is None and moment is None and axial is None:
        calculation.notes.append(NO_HOST_FORCES)
        calculation.unchecked_sections.append("host")
        return
    if real := given.host_section:
        host = host.pack.timber(host.grade.name, given, real.width_mm, real.depth_mm)
        cuts = own_cuts = real.cuts_mm
    b, d = host.width_mm, host.depth_mm
    upright = net_section(b, d, cuts)
    if upright.area < 1:
        calculation.failures.append(CUT_THROUGH())
        return
    if shear is None or moment is None:
        missing = "shear force" if shear is None else "moment"
        calculation.notes.append(f"The host's {missing} is not known, so its reduced section is not checked for it.")
        calculation.unchecked_sections.append("host")
    beside = _beside(b, d, cuts, given.cuts_beside, post)
    if shear is not None:
        area = min([upright.shear_area, *(_towards(upright, *each).shear_area for each in beside)])
        resistance = host.shear(term("A_v", area, host.units.mm2)).own_rule(
            "A_v is the greatest product of a width and the height of wood that is at least so wide."
        )
        note = _BESIDE if area < upright.shear_area else ""
        calculation.checks.append(resistance.check("host_shear", "Host's reduced section in shear", abs(shear), note))
    if moment is not None or axial:
        section = _bent(b, d, cuts, post) if post else upright
        # Taking off a thin fin raises the elastic modulus, but makes no beam stronger.
        if own_cuts and own_cuts != cuts:
            section = section._replace(modulus=min(section.modulus, _bent(b, d, own_cuts, post).modulus))
        own, *others = (
            _bending(host, each, moment or 0.0, axial or 0.0, post=post)
            for each in (section, *(_towards(section, *each) for each in beside))
        )
        worst = max([own, *others], key=lambda check: check.utilisation or 0.0)
        if worst is not own:
            worst.note += f" {_BESIDE}"
        calculation.checks.append(worst)


def _beside(
    b: float, d: float, cuts: list[Rectangle], others: list[CutsBeside], post: bool
) -> list[tuple[float, NetSection]]:
    """The sections nearby, alone and together with this one's cuts, and how much each counts."""
    reach = max(b, d) if post else d
    near = [(fading(one.clear_mm, reach), one.cuts_mm) for one in others]
    near += [(fading(one.clear_mm, _STAGGER_RATIO * reach), one.cuts_mm + cuts) for one in others if cuts]
    return [(share, _bent(b, d, each, post)) for share, each in near if share]


def least_shear_area(section: RealSection, others: list[CutsBeside]) -> float:
    sizes = section.width_mm, section.depth_mm, section.cuts_mm
    own = net_section(*sizes)
    return min([own.shear_area, *(_towards(own, *each).shear_area for each in _beside(*sizes, others, False))])


def _towards(own: NetSection, share: float, other: NetSection) -> NetSection:
    """A share of the way from one section to another, and never stronger than the first."""
    area, modulus, offset, shear_area = (one + share * (two - one) for one, two in zip(own, other, strict=True))
    return NetSection(max(area, 1.0), min(modulus, own.modulus), offset, min(shear_area, own.shear_area))


def _bent(b: float, d: float, cuts: list[Rectangle], post: bool) -> NetSection:
    upright = net_section(b, d, cuts)
    if not post:
        return upright
    # A post's moment may be about either axis.
    turned = net_section(d, b, [(low, high, start, stop) for start, stop, low, high in cuts])
    return upright._replace(modulus=min(upright.modulus, turned.modulus), offset=upright.offset + turned.offset)


def _bending(host: CodeTimber, section: NetSection, moment: float, axial: float, *, post: bool) -> Check:
    modulus: Term = term("W_net", section.modulus, host.units.mm3)
    if (post or moment < 0) and host.grade.hogging_ratio < 1:
        modulus = product(modulus, term("k_hogging", host.grade.hogging_ratio))
    if post and (flatwise := host.flatwise_ratio()) < 1:
        modulus = product(modulus, term("k_flat", flatwise))
    resistance = host.bending(modulus)
    # The linear sum of the axial and the bending utilisation, written as a moment.
    axial_strength = host.strength("tension" if axial > 0 else "compression").value
    arm = section.offset + resistance.value / (section.area * axial_strength)
    demand = abs(moment) + abs(axial) * arm / 1000
    note = "Buckling is not checked."
    if demand - abs(moment) >= 0.005:
        note = (
            f"{OWN_RULE}: the axial force adds in linear sum. The demand is M + N·(e + R/(A_net·f)) = "
            f"{abs(moment):.2f} kNm + {abs(axial):.2f} kN·({section.offset:.1f} mm + R/({num(section.area)} "
            f"mm²·{num(axial_strength)} MPa)). {note}"
        )
    title = "Host's reduced section in bending"
    return resistance.check("host_bending", title, demand, note, unit="kNm")


def withhold_if_overloaded(
    bound: JointInput, member: CodeTimber, cuts: list[Rectangle], what: str, calculation: Calculation
) -> None:
    """For a section whose forces are not given. `bound` has the most that the joint's own force could put there."""
    trial = Calculation()
    check_section(bound, member, cuts, trial)
    if trial.status == "fail":
        calculation.not_checked.append(
            OWN_FORCE_ON_SECTION(f"The reduced section's forces are not given, and {what} could be too much for it.")
        )
