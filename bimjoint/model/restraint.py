"""What a joint holds, as the frame analysis needs to know it."""

from dataclasses import dataclass

from bimjoint.geometry.space import Array


@dataclass(frozen=True, kw_only=True)
class Restraint:
    """`bimjoint.kinds.restraint` gives it for any joint."""

    seat_area_mm2: float | None = None
    """The area that bears along z of the joint's frame; None where there is no measured seat."""
    checked: bool = False
    """A calculator gives the joint a resistance to that force. Other doubts may still withhold its pass."""
    holds_down: bool = False
    """There is wood above the end too, so it cannot lift off its seat."""
    holds_side: bool = False
    """A force to the side is checked, or asked about, so it casts no doubt on the joint."""
    fastened: bool = False
    """Only hardware can join the members, so any force that it may draw counts, even if the frame stands without it."""
    carries: bool = False
    """A connector is declared that takes weight."""
    holds_thrust: bool = False
    """A connector is declared that keeps it from sliding along the supported member."""
    slip_kN_per_mm: float | None = None
    """Of a connector, where it is declared."""
    axes: Array | None = None
    """For a joint that takes force in any direction: a force on the supported member along the rows is tension, a side
    force and shear. The three are then given as they act together, and `holds_down` says that it takes tension."""
    directed: bool = False
    """It holds one way along its seat and not the other, so that force keeps its sign, along x of the joint's frame."""
    aims: tuple[tuple[float, float], ...] = ()
    """Further mixes of axial force and shear for which the loads must be arranged, as on a sloping face."""
