"""A seat with another cut beneath it, which stands on a shelf."""

from bimjoint.calc.checks import Resistance
from bimjoint.calc.codes import CodeTimber
from bimjoint.calc.inputs import Rectangle
from bimjoint.calc.section import strips
from bimjoint.calc.terms import Term, over, product, term

_THINNEST_MM = 0.5  # a cut that comes nearer takes part of the seat itself, and so of the contact


def shelf_resistance(
    host: CodeTimber,
    cuts: list[Rectangle],
    *,
    seat: float,
    depth: float,
    width: float,
    contact_length: float,
    undercut: float,
) -> Resistance | None:
    """Of a pocket's floor being punched into the cuts below it; None if there are none. Sizes are the pocket's."""
    below = [cut for cut in cuts if 0 < cut[3] <= seat - _THINNEST_MM]
    back = width if depth < host.width_mm - 1 else 0.0
    blocks, mm = [], host.units.mm
    for level in {cut[3] for cut in below}:
        hollow = depth - strips(depth, 1.0, [(*cut[:2], 0.0, 1.0) for cut in below if cut[3] >= level])[0][2]
        if hollow >= _THINNEST_MM:
            outline = Term(2 * hollow + back, "(2·l_u + b_m)", f"(2·{mm(hollow)} + {mm(back)})")
            share = term("s", undercut * min(1.0, hollow / contact_length))
            blocks.append(over(product(term("h_s", seat - level, mm), outline), share))
    if not blocks:
        return None
    return host.shear(min(blocks, key=lambda block: block.value)).own_rule(
        "another cut lies h_s below the seat, over a length l_u that takes the share s of the load, and the shelf "
        "between them shears at its ends and its back."
    )
