"""The component catalogue: Table 1 of Buchholz, Kuhlmann and Knobloch, and the steel parts of its corners."""

from bimjoint.calc.corner.components.base import Component, Metal, Timber
from bimjoint.calc.corner.components.dowels import (
    bonded_rod,
    dowel_shear,
    end_grain_dowel,
    flat_fastener,
    group_effect,
    timber_dowel,
)
from bimjoint.calc.corner.components.screws import axial_screw, inclined_screws, reinforced_compression_90
from bimjoint.calc.corner.components.steel import (
    bolt_tension,
    end_plate_bending,
    plate_bearing,
    plate_compression,
    plate_tension,
)
from bimjoint.calc.corner.components.timber import (
    block_shear,
    end_plate_on_timber,
    splitting,
    timber_compression_0,
    timber_compression_90,
    timber_compression_angle,
    timber_shear,
    timber_tension_0,
    timber_tension_90,
    timber_tension_angle,
)
from bimjoint.calc.corner.connection import KnownValues

__all__ = [
    "Component",
    "KnownValues",
    "Metal",
    "Timber",
    "axial_screw",
    "block_shear",
    "bolt_tension",
    "bonded_rod",
    "dowel_shear",
    "end_grain_dowel",
    "end_plate_bending",
    "end_plate_on_timber",
    "flat_fastener",
    "group_effect",
    "inclined_screws",
    "plate_bearing",
    "plate_compression",
    "plate_tension",
    "reinforced_compression_90",
    "splitting",
    "timber_compression_0",
    "timber_compression_90",
    "timber_compression_angle",
    "timber_dowel",
    "timber_shear",
    "timber_tension_0",
    "timber_tension_90",
    "timber_tension_angle",
]
