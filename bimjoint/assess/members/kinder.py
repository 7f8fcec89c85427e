"""Where a member fails only for want of something that models seldom show, it has no verdict."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bimjoint.assess.members.trial import Trial
from bimjoint.model.span import Help, LoadedSpan, Sag
from bimjoint.reasons import Cause

UNSHEATHED = Cause(
    "stud_needs_sheathing",
    "Studs pass only if sheathing or noggings hold them in the plane of their wall.",
    "Give side_buckling_length_mm in [[members.set]]: 0 for sheathed studs, or else the distance between their holds.",
)
PUSHED_SIDEWAYS = Cause(
    "beam_needs_side_hold",
    "Beams pass only if the floor or roof that they carry takes the sideways forces on them.",
    'Model the ties or bracing, or give them a support with holds = "horizontal" in [[loads.supports]].',
)
SPARE_BRACE = Cause(
    "brace_draws_load",
    "Braces that the frame can stand without pass only if they draw none of its weight.",
    "Fit them with play, make them thicker, or give their buckling lengths in [[members.set]].",
)
NO_CEILING = Cause(
    "tie_needs_ceiling",
    "Compressed collars or ties pass only if a ceiling or runners hold them sideways, and the model shows none.",
    "Give side_buckling_length_mm in [[members.set]]: 0 with a boarded ceiling, or else the distance between runners.",
)
UNPROPPED = Cause(
    "rafter_needs_struts",
    "Rafters pass only if their struts prop them, and the analysis does not count on struts that it can do without.",
    "Check the truss with its struts by other means, or take rafters that pass without them.",
)
SPREADS = Cause(
    "roof_needs_abutments",
    "A collar roof passes only if its feet cannot spread, and nothing is known to hold them.",
    "Declare the rafters' fixings with pull_kN in [[connectors]]. Unless their plate lies on a concrete slab, "
    'also give it a support with holds = "horizontal" in [[loads.supports]].',
)
UNSHARED = Cause(
    "member_needs_neighbours",
    "Members pass only if the plies beside them, or the beams that they cross, take a share of their load.",
    "Declare the plies' fasteners with down_kN in [[connectors]], or model the seat or the lap at the crossing.",
)
_UNHELPED: dict[Help, Cause] = {"struts": UNPROPPED, "abutments": SPREADS, "neighbours": UNSHARED}


def kinder_readings(trial: Trial) -> Iterator[tuple[Cause, Trial]]:
    span, holds = trial.span, trial.span.holds
    if holds.stud and trial.values.side_buckling_length_mm is None:
        held = {"side_buckling_length_mm": 0.0, "lateral_length_mm": 0.0}
        yield UNSHEATHED, replace(trial, values=trial.values.model_copy(update=held))
    if holds.without_ceiling is not None:
        yield NO_CEILING, replace(trial, span=replace(span, holds=replace(holds, without_ceiling=None)))
    if span.helped:
        yield _UNHELPED[span.helped[0]], replace(trial, span=span.helped[1])
    if span.spare:
        yield SPARE_BRACE, replace(trial, span=_without(span, [0]))
    if not (trial.member.upright or holds.decks) and len(holds.sure[1]) > len(holds.carriers[1]):
        upright = np.array([[1.0], [0.0]])
        sags = {share: Sag(low * upright, high * upright) for share, (low, high) in span.sags.items()}
        yield PUSHED_SIDEWAYS, replace(trial, span=replace(_without(span, [1, 5]), sags=sags))


def _without(span: LoadedSpan, rows: list[int]) -> LoadedSpan:
    kept = ~np.isin(np.arange(6), rows)[:, None]
    return replace(span, cases=[case._replace(low=case.low * kept, high=case.high * kept) for case in span.cases])
