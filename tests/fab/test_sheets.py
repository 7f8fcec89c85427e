"""The drawings, as they are laid out."""

import re

import numpy as np
import pytest
from pypdf import PdfReader

from bimjoint.fab.btlx.saw import drilling
from bimjoint.fab.drawing.layout import lay_out
from bimjoint.fab.drawing.pdf import write_pdf
from bimjoint.fab.drawing.plan import assembly_sheets
from bimjoint.fab.drawing.sheet import Circle, Line, Ordinate, Text, text_width
from bimjoint.fab.drawing.subject import Subject
from bimjoint.fab.drawing.table import in_units
from bimjoint.fab.drawing.title import Heading
from bimjoint.fab.features import Hole
from bimjoint.units import IMPERIAL, SI
from tests.fab.shapes import beam, beyond, parts_of
from tests.support.members import bar


def heading(units=SI):
    return Heading("1042 納屋", "m", "Revision B", units)


def sheets_of(part, units=SI):
    return lay_out(Subject(part, heading(units), []), on_paper=True)


def texts(sheets):
    return [item.text for sheet in sheets for item in sheet.items if isinstance(item, Text)]


def assert_on_paper(sheet):
    points = []
    for item in sheet.items:
        match item:
            case Line(line, _):
                points += line
            case Circle(centre, _, _):
                points.append(centre)
            case Ordinate():
                points.append(item.label)
            case Text((x, y), text, _, height, centred):
                width = text_width(text, height)
                points += [(x - centred * width / 2, y), (x + width / (1 + centred), y + height)]
    assert sheet.height_mm == 297
    assert (np.min(points, axis=0) >= (8, -289)).all()
    assert (np.max(points, axis=0) <= (412, -8)).all()


def test_a_hip_is_dimensioned_at_the_corners_of_its_solid_and_nowhere_else():
    ends = [
        beyond(((way, side, 0.5 * -way), (500 + 500 * way, 0, 100 * way))) for way in (-1, 1) for side in (-0.9, 0.9)
    ]
    backing = [beyond(((0, side, 1), (0, 0, 100))) for side in (-0.45, 0.45)]
    (part,) = parts_of([beam("hip", ends + backing)])
    (sheet,) = sheets_of(part)
    along = {float(item.text) for item in sheet.items if isinstance(item, Ordinate) and item.along_x}
    assert along == {round(vertex.X, 1) for vertex in part.solid.Vertices()}
    assert len(along) == 8


@pytest.mark.parametrize("units", [SI, IMPERIAL])
def test_like_holes_share_a_row_and_a_long_table_runs_on_to_more_sheets(units):
    (part,) = parts_of([beam("W" * 200, size=(9000, 120, 200), material="Spruce " * 50)])
    down = np.array([0.0, -1.0, 0.0])
    holes = [Hole(np.array([20.0 + 40 * n, 200, 60]), down, 50, 8) for n in range(200)]
    holes += [Hole(np.array([8100.0 + 10 * n, 200, 20 + n]), down, 20 + 2 * n, 6) for n in range(80)]
    part.operations += [drilling(hole, part.blank) for hole in holes]
    sheets = sheets_of(part, units)
    words = texts(sheets)
    assert (words.count("200 × Hole"), words.count("Hole")) == (1, 80)
    assert len(re.findall(r"\(\d+\)\xa0", " ".join(words))) == 200
    assert f"Revision B  |  Sheet {len(sheets)} of {len(sheets)}" in texts(sheets[1:])
    for sheet in sheets:
        assert_on_paper(sheet)


def test_lengths_go_into_inches_and_angles_and_counts_do_not():
    detail = "Ø25.4 × 50.8, 12.7 deep, 33.5° to the side, 5 faces, 12 corners, R6.35, 20.5 cm³"
    assert in_units(detail, IMPERIAL) == 'Ø1" × 2", 1/2" deep, 33.5° to the side, 5 faces, 12 corners, R1/4", 20.5 cm³'


def test_every_member_has_its_number_on_an_assembly_sheet_and_the_pdf_has_every_sheet(tmp_path):
    members = [bar("purlin", (1000, 0, 3000), (1000, 4000, 3000), 80, 100)]
    for y in (0, 4000):
        members += [
            bar(f"post {y}", (0, y, 0), (0, y, 2000), 120, 120),
            bar(f"tie {y}", (0, y, 2100), (3000, y, 2100), 120, 200),
        ]
        members.append(bar(f"rafter {y}", (0, y, 2400), (3000, y, 3400), 100, 160))
    parts = parts_of(members)
    plan, frame = sheets = assembly_sheets(parts, heading())
    numbers = [sorted(text for text in texts([sheet]) if re.fullmatch(r"[PF]\d+", text)) for sheet in sheets]
    assert numbers == [["F1", "F1", "P001"], ["P002", "P003", "P004"]]
    assert_on_paper(plan)
    write_pdf([("plan", plan), ("plan-2", frame), ("P001", sheets_of(parts[0])[0])], "m", tmp_path / "sheets.pdf")
    pages = PdfReader(tmp_path / "sheets.pdf").pages
    assert [round(float(page.mediabox.width) / 72 * 25.4) for page in pages] == [420] * 3
    assert "納屋" in pages[2].extract_text()
