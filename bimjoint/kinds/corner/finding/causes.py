"""Why the model of a corner withholds its pass."""

from bimjoint.reasons import Cause

THIRD_MEMBER = Cause(
    "corner_third_member",
    "A third member ends in this corner; the method covers two.",
    "Check the node by other means.",
)
UNKNOWN_CONNECTION = Cause(
    "corner_other_connection",
    "The connection is none of the three corner types.",
    "Check it by other means, or model it as type I, II or III.",
)
ECCENTRIC = Cause(
    "corner_eccentric",
    "The members' middle planes are apart; torsion is not checked.",
    "Bring the members into one plane, or check the torsion by other means.",
)
INCOMPLETE_HARDWARE = Cause(
    "corner_incomplete_hardware",
    "The model shows only some of the corner's dowels or sleeves.",
    "Model all of them, or none and declare them in [[corners]].",
)
MIXED_PARTS = Cause(
    "corner_mixed_parts",
    "The corner's dowels, rods or sleeves are not all alike.",
    "Give them one diameter and one grade in the model.",
)
NARROW_PLATE = Cause(
    "corner_narrow_plate",
    "The plate narrows between the dowel groups.",
    "Keep the plate's depth through the corner, or check its section by other means.",
)
SPLIT_PLATE = Cause(
    "corner_split_plate",
    "No one plate runs through both members, so nothing that is checked carries the moment across the corner.",
    "Model one plate for the corner, or check the splice between the plates by other means.",
)
MISPLACED_DOWELS = Cause(
    "corner_misplaced_dowels",
    "The declared dowels do not fit the modelled plate or slot.",
    "Correct the pattern in the declaration, or enlarge the plate.",
)
CUT_AWAY = Cause(
    "corner_cut_away",
    "A member lacks its full rectangular section next to the corner.",
    "Move the cut away from the corner, or check it by other means.",
)
UNREAL_SIZE = Cause(
    "corner_unreal_size",
    "A size measured in the model is one that no real corner has.",
    "Correct the hardware in the model.",
)
BAD_DECLARATION = Cause(
    "corner_bad_property_set",
    "A BimJoint_Corner property set cannot be understood.",
    "Correct the property that the joint's sheet names.",
)
