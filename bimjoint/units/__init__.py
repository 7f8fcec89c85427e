"""Quantities as people write and read them. All that is stored or calculated stays metric.

An output takes its `Units` from `results.shown` (or `Units("imperial")`), and names the unit that it has:

    units.length(3810)                 12 ft 6 in          3810 mm
    units.dimension(3810)              12'-6"              3810
    units.section(139.7, 184.15)       5 1/2 × 7 1/4 in    140 × 184 mm
    units.quantity(4.18, "kN")         940 lb              4.18 kN
    units.number(4.18, "kN")           940                 4.18
    units.label("kN")                  lb                  kN
    units.key("shear_kN")              shear_lb            shear_kN
    units.sentence(reason)             one of our own sentences, with its quantities converted
    units.formula(check.substituted)   the formula's numbers as they are, and its result converted

`report.wording.worded(results)` converts every sentence and formula of a run at once.
"""

from bimjoint.units.reading import known_units, read_quantity
from bimjoint.units.writing import IMPERIAL, SI, System, Units

__all__ = ["IMPERIAL", "SI", "System", "Units", "known_units", "read_quantity"]
