"""calculations.pdf: one document that can be checked, signed and filed without the model."""

from dataclasses import replace
from pathlib import Path

from bimjoint.model.run import Run
from bimjoint.report.pdf import basis, plans, schedules, sheets
from bimjoint.report.pdf.contents import Contents
from bimjoint.report.wording import worded
from bimjoint.typeset import typeset

_TEMPLATE = Path(__file__).with_name("calculations.typ")


def write_calculations(run: Run, path: Path) -> None:
    contents = Contents(replace(run, results=worded(run.results)))
    data = {
        "paper": "us-letter" if contents.units.imperial else "a4",
        **basis.margins(run),
        "cover": basis.cover(contents),
        "body": [
            *basis.design_basis(contents),
            *basis.loads(contents),
            *basis.not_checked(contents),
            *plans.storey_plans(contents),
            *plans.supports(contents),
            *schedules.joints(contents),
            *schedules.members(contents),
            *sheets.all_sheets(contents),
        ],
    }
    path.write_bytes(typeset(_TEMPLATE.read_text("utf-8"), data))
