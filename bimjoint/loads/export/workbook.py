"""The workbook itself, and what it leaves out."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bimjoint import __version__
from bimjoint.loads.export.frame import FrameSheets
from bimjoint.loads.export.loading import LoadSheets, is_left_out
from bimjoint.loads.export.solved import SolvedFrame
from bimjoint.loads.structure.layout import counted
from bimjoint.text import xml_text

_ORDER = """StructuralMaterial StructuralCrossSection StructuralPointConnection StructuralCurveMember
    StructuralPointSupport RelConnectsStructuralMember RelConnectsRigidLink StructuralLoadGroup StructuralLoadCase
    StructuralLoadCombination StructuralPointAction StructuralCurveAction"""


def write_saf(solved: SolvedFrame, ids: Sequence[str], path: Path, title: str) -> list[str]:
    """`ids` are those of the joints, then of the supports. Returns warnings."""
    import openpyxl  # slow to import
    from openpyxl.cell import WriteOnlyCell

    def cell(sheet: Any, value: str | float) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, xml_text(value))
        text.data_type = "s"  # a name that starts with = is no formula
        return text if value else None

    frame = FrameSheets(solved)
    sheets = frame.build(ids) | LoadSheets(solved, frame.names).build()
    model = {"Name": title, "Source application": f"bimjoint {__version__}", "SAF Version": "2.2.0"}
    model |= {"Global coordinate system": "Z vertical", "LCS of cross-section": "ZYX", "System of units": "Metric"}
    model["National code"] = "IBC" if solved.pack.code.startswith("nds") else "EC-Standard-EN"
    tables: dict[str, list[Sequence[str | float]]] = {"Project": [("Name", title)], "Model": list(model.items())}
    for name in filter(sheets.get, _ORDER.split()):
        header = list(dict.fromkeys(key for row in sheets[name] for key in row))
        tables[name] = [header, *([row.get(key, "") for key in header] for row in sheets[name])]
    book = openpyxl.Workbook(write_only=True)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([cell(sheet, value) for value in row])
    book.save(path)
    return [f"{path.name} {warning}" for warning in _shortfalls(solved, frame)]


def _shortfalls(solved: SolvedFrame, frame: FrameSheets) -> Iterator[str]:
    layout = solved.structure.layout
    if adrift := np.flatnonzero(solved.adrift & ~solved.structure.roles.minor).tolist():
        yield f"leaves out {counted(len(adrift), 'member')} with no load path ({layout.named(adrift)}), and their load."
    if idle := [layout.pairs[joint][0] for joint in frame.standing_by]:
        yield (
            f"releases {counted(len(idle), 'joint')} that the frame stands without (of {layout.named(idle)}). Stiffen "
            "their hinges if they act, and analyse both ways if they only may."
        )
    if frame.tapered:
        yield f"gives {counted(len(frame.tapered), 'tapered member')} the mean section ({layout.named(frame.tapered)})."
    if any(map(is_left_out, solved.columns)):
        yield "has dead load in one arrangement only, where a deck may span either way or run on over its beams."
