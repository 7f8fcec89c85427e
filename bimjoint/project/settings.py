"""The whole project file."""

from typing import Literal

from pydantic import Field, PrivateAttr

from bimjoint.project.connectors import ConnectorDeclaration
from bimjoint.project.corners import CornerDeclaration
from bimjoint.project.design import DesignSettings
from bimjoint.project.fabrication import FabricationSettings
from bimjoint.project.joints import DetectionSettings, ProposalSettings
from bimjoint.project.loads import LoadSettings
from bimjoint.project.members import MemberSettings
from bimjoint.project.screws import ScrewSettings
from bimjoint.project.selection import SettingsTable
from bimjoint.project.title_block import TitleBlock
from bimjoint.units import System


class Project(SettingsTable):
    format: Literal[1] = 1
    rules: str = "en1995"
    units: System | None = None
    materials: dict[str, str] = Field(default_factory=dict)
    design: DesignSettings = Field(default_factory=DesignSettings)
    detection: DetectionSettings = Field(default_factory=DetectionSettings)
    proposals: ProposalSettings = Field(default_factory=ProposalSettings)
    corners: list[CornerDeclaration] = Field(default_factory=list)
    connectors: list[ConnectorDeclaration] = Field(default_factory=list)
    loads: LoadSettings = Field(default_factory=LoadSettings)
    members: MemberSettings = Field(default_factory=MemberSettings)
    screws: ScrewSettings = Field(default_factory=ScrewSettings)
    fabrication: FabricationSettings = Field(default_factory=FabricationSettings)
    title_block: TitleBlock = Field(default_factory=TitleBlock)

    _warnings: list[str] = PrivateAttr(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        """Doubts about how the file was read."""
        return self._warnings
