"""Why an analysis program's results keep a joint from passing."""

from bimjoint.reasons import Cause

NOT_DESIGN = Cause(
    "results_unfactored",
    "The analysis results are not shown to be design combinations, or load cases of known kind.",
    "Export the ultimate combinations, or say what each load case is under cases in [loads].",
)
ENVELOPE = Cause(
    "results_envelope",
    "The analysis results are an envelope, whose forces do not act together and have no duration.",
    "Export each combination on its own, or the load cases.",
)
INCOMPLETE = Cause(
    "results_incomplete",
    "The analysis results lack an end of a member, or one of the combinations or load cases.",
    "Export both ends of every member for all of them, and not just the extremes.",
)
UNBALANCED = Cause(
    "results_unbalanced",
    "The analysis results are not in equilibrium, so their axes and signs are not proved.",
    "Export internal forces in each member's own axes, with z (in RISA, y) in its depth, and check their units.",
)
UPWARD = Cause(
    "results_upward",
    "As they are read, the analysis results put no weight on a member or a seat, so their signs are not proved.",
    "Export permanent load alone too, and name it in design_combinations. Give the bar its usual axes, and export the "
    "forces on both sides of each support.",
)
IDLE = Cause(
    "results_no_force",
    "The analysis results have no force at this joint, so it may be released there, or lie inside a bar.",
    "Connect the members there, and export the forces on both sides of the node.",
)
UNCLEAR_MEMBER = Cause(
    "results_member",
    "It is not clear which bars of the analysis make up a member, or in which order.",
    "Export node numbers and positions, and map the bars to the member in [[loads.bars]].",
)
THROUGH = Cause(
    "results_through",
    "One bar of the analysis runs through several members, as if they were one piece.",
    "Split the bar where the members meet, and hinge it there unless their joint takes a moment.",
)
WHICH_WAY = Cause(
    "results_turned",
    "The analysis model has another origin, and fits the frame just as well when it is turned on plan.",
    "Map one bar near a corner to its member in [[loads.bars]], or export in the model's coordinates.",
)
NO_NODE = Cause(
    "results_no_node",
    "The analysis results do not tell this joint's force apart from the others on its member.",
    "Export both sides of a node at the joint, and every member that meets there.",
)
