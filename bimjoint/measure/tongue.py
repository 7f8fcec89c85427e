"""The cut end of a member in a lap or a scarf."""

from typing import NamedTuple

from bimjoint.calc.formulas import notch_factor
from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.measure.wood import Wood

_SOLID_TIMBER_K_N = 5.0  # it only ranks the sections


class MeasuredTongue(NamedTuple):
    """The fields are those of `calc.joints.tongue.Tongue`."""

    width_mm: float
    height_mm: float
    notch_mm: float
    distance_mm: float
    shear_area_mm2: float
    modulus_over_arm_mm2: float


def tongue(wood: Wood, contact: Array, push: Array, root: float) -> MeasuredTongue | None:
    """The wood that carries a force from a contact to the station `root`, where the member is whole.

    `contact` has the corners of the faces that are pushed on, and `push` is the way that they are pushed. Wood on the
    near side of them does not count: it hangs on across the grain.
    """
    up, corners = wood.up(push), wood.member.frame.to_local(contact)
    middle, level = float(corners[:, 0].min() + corners[:, 0].max()) / 2, float((corners[:, 1:] @ up).min())
    face = wood.fullest.turned(up).bounds.bottom
    found = []
    for x in wood.stations(*sorted((middle, root))):
        section, arm = wood.section(x).turned(up).within(bottom=level), max(abs(x - middle), FLUSH_MM)
        if section.area_mm2 < 1:
            return None
        height, notch = section.depth_mm, max(section.bounds.bottom - face, 0.0)
        width, share = (
            section.area_mm2 / height,
            notch_factor(k_n=_SOLID_TIMBER_K_N, h=height + notch, h_ef=height, x=arm),
        )
        sizes = MeasuredTongue(width, height, notch, arm, section.shear_area_mm2, section.modulus_mm3 / arm)
        found.append((round(section.area_mm2 * share), -arm, sizes))
    return min(found)[2]._replace(
        shear_area_mm2=min(sizes.shear_area_mm2 for *_, sizes in found),
        modulus_over_arm_mm2=min(sizes.modulus_over_arm_mm2 for *_, sizes in found),
    )
