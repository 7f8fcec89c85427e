"""Why a load table keeps a joint from passing."""

from bimjoint.reasons import Cause

UNKNOWN_COLUMN = Cause(
    "table_column",
    "The load table has a column of numbers or durations that is not understood.",
    "Give the column a known name, or start its name with 'note' if it is no load.",
)
UPWARD_ONLY = Cause(
    "table_sign",
    "No row of the load table presses the member onto its seat, so the sign of the shear may be reversed.",
    "Write downward shear as positive. If the member is only ever lifted, write 'yes' in a column 'uplift'.",
)
MISSING_FORCE = Cause(
    "table_empty",
    "A row of the load table leaves the joint's main force empty.",
    "Fill the row in, with 0 where there is no force, or delete it.",
)
UNCLEAR_ROW = Cause(
    "table_row",
    "A row of the load table may mean this joint, and does not name it clearly.",
    "Name the joint by its id, from loads-template.csv.",
)
ON_HARDWARE = Cause(
    "table_hardware",
    "A row of the load table gives a force on a key, wedge or spline, which is hardware of this joint.",
    "Add that force to the row of the joint between the members, and delete the row.",
)
SIDE_FORCE = Cause(
    "table_side_force",
    "The load table gives a side force, and no connector is declared to hold it.",
    "Declare a connector's side_kN in [[connectors]], or check that force by other means.",
)
UNFACTORED = Cause(
    "table_unfactored",
    "The load table's labels name load cases or serviceability combinations, not design combinations.",
    "Give factored, combined forces. If they are, say so in the label, as in 'ULS snow' or '1.35G+1.5Q'. "
    "Allowable stress design takes sums such as 'D+L'.",
)
