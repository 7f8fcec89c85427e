"""The processings that name a joint, from which a machine picks its tools. Each must be proved to cut the same."""

from collections.abc import Callable, Iterator
from functools import partial

from bimjoint.fab.blank import TOLERANCE_MM
from bimjoint.fab.btlx.ends import double_cuts, scarfs
from bimjoint.fab.btlx.facing import Candidate, Facing, facings
from bimjoint.fab.btlx.rafters import backings, birdsmouths, hip_notches
from bimjoint.fab.btlx.steps import step_notches, strut_ends
from bimjoint.fab.features import Machining, Recess, subtract

_SAME_MM = 3 * TOLERANCE_MM
_MOST_PLANES = 4

Finder = Callable[[Facing, list[Recess]], Iterator[Candidate]]


def find_joinery(machining: Machining, recesses: list[Recess]) -> list[Candidate]:
    """No recess is replaced twice. The more special processings have the first choice."""
    steps: list[Finder] = [partial(find, struts=machining.struts) for find in (strut_ends, step_notches)]
    free = [recess for recess in recesses if len(recess.planes) <= _MOST_PLANES and not _is_plain(recess)]
    views, found = list(facings(machining.blank)), []
    for find in (*steps, scarfs, double_cuts, hip_notches, birdsmouths, backings):
        for view in views if free else []:
            for candidate in find(view, free):
                if all(recess in free for recess in candidate.replaces) and _cuts_the_same(candidate, machining):
                    found.append(candidate)
                    free = [recess for recess in free if recess not in candidate.replaces]
    return found


def _is_plain(recess: Recess) -> bool:
    """Square recesses are laps and mortises, and the facets of a curve are no faces."""
    return recess.is_facet or (recess.planes[:, :3] != 0).sum() == len(recess.planes)


def _cuts_the_same(candidate: Candidate, machining: Machining) -> bool:
    """It takes all that it replaces, and nothing that the part keeps."""
    return _lies_in(candidate.replaces, candidate.removes) and _lies_in(candidate.removes, machining.recesses)


def _lies_in(inner: list[Recess], outer: list[Recess]) -> bool:
    room = [recess.solid(1.0, _SAME_MM) for recess in outer]
    return all(subtract(recess.solid(-TOLERANCE_MM), room).volume() < 1e-3 for recess in inner)
