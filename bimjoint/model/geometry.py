"""What the measurements of every kind of joint have in common."""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, get_type_hints


class Stored(NamedTuple):
    """A measurement's property in the annotated IFC. It is a stored format, so it outlives the field's name."""

    name: str
    unit: Literal["", "mm", "mm2", "deg"] = ""


class PocketSize(NamedTuple):
    """A box in the joint's frame: from the origin along x and z, and centred on it along y."""

    depth_mm: float
    width_mm: float
    height_mm: float


@dataclass(frozen=True, kw_only=True)
class Geometry:
    """Each kind adds its fields, whose names are the keys of `geometry` in results.json."""

    @property
    def pocket(self) -> PocketSize | None:
        """The cut in the host that takes the supported member's end."""
        return None

    @property
    def contact_lengths_mm(self) -> tuple[float, float] | None:
        """Where one member lies or stands on the other: along the host's grain, then the supported member's."""
        return None

    @classmethod
    def stored(cls) -> dict[str, Stored]:
        """By field."""
        hints = get_type_hints(cls, include_extras=True)
        return {name: hint.__metadata__[0] for name, hint in hints.items() if hasattr(hint, "__metadata__")}


@dataclass(frozen=True, kw_only=True)
class JunctionGeometry(Geometry):
    """Members that meet with nothing that a calculator could take. A joint of any kind may have only this."""

    angle_deg: Annotated[float, Stored("Angle", "deg")]
    gap_mm: Annotated[float, Stored("Gap", "mm")] = 0.0
    overlap_mm: Annotated[float, Stored("Overlap", "mm")] = 0.0
