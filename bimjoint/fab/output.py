"""Every file that `fabricate` adds to those of `check`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from OCP.Message import Message, Message_Gravity

from bimjoint.fab.assembly import write_assembly
from bimjoint.fab.btlx.writer import write_btlx
from bimjoint.fab.building import build_parts, reason_for
from bimjoint.fab.drawing.dxf import write_dxf
from bimjoint.fab.drawing.layout import lay_out
from bimjoint.fab.drawing.pdf import write_pdf
from bimjoint.fab.drawing.plan import assembly_sheets
from bimjoint.fab.drawing.sheet import DrawingSheet
from bimjoint.fab.drawing.subject import Subject
from bimjoint.fab.drawing.svg import svg_of
from bimjoint.fab.drawing.title import Heading
from bimjoint.fab.labels import labels_of
from bimjoint.fab.lists import write_cut_list, write_manifest, write_order_list, write_screw_list
from bimjoint.fab.order import order_of
from bimjoint.fab.part import Fabrication, Part
from bimjoint.fab.revisions import Earlier, stamp_of
from bimjoint.model.building import Member
from bimjoint.model.run import Progress, Run
from bimjoint.project.fabrication import FabricationSettings


def write_fabrication(
    run: Run,
    cut_members: dict[str, Member],
    settings: FabricationSettings,
    out_dir: Path,
    stem: str,
    progress: Progress | None = None,
    earlier: Earlier | None = None,
) -> Fabrication:
    """Build the parts and write their files. `progress` runs from 0 to 1 over this call."""
    report = progress or (lambda stage, share: None)
    units = run.results.shown
    _silence_kernel()
    fabrication = build_parts(run, cut_members, settings, lambda stage, share: report(stage, 0.4 * share), earlier)
    parts, warnings = fabrication.parts, fabrication.warnings
    stamp, order = stamp_of(run.issue, fabrication.changes.issue), order_of(parts, run)
    (out_dir / "parts").mkdir(parents=True, exist_ok=True)

    def attempt(name: str, write: Callable[[Path], object]) -> str | None:
        """A file that cannot be made is reported, and the others are still written. A full disk stops everything."""
        try:
            write(out_dir / name)
        except OSError:
            raise
        except Exception as error:  # noqa: BLE001
            (out_dir / name).unlink(missing_ok=True)
            warnings.append(f"{name} is not written: {reason_for(error)}.")
            return None
        return name

    heading, printed = Heading(run.issue.job, stem, stamp, units), dict[str, DrawingSheet]()

    def draw(name: str, lay: Callable[[], list[DrawingSheet]]) -> list[str]:
        """The paths of a drawing's sheets: NAME.svg, NAME-2.svg and so on."""
        titles: list[str] = []

        def write(path: Path) -> None:
            for number, sheet in enumerate(lay(), 1):
                title = f"{name}-{number}" if number > 1 else name
                path.with_stem(title).write_bytes(svg_of(sheet, title))
                printed[title] = sheet
                titles.append(title)

        return [f"parts/{title}.svg" for title in titles] if attempt(f"parts/{name}.svg", write) else []

    def write_part(part: Part) -> dict[str, Any]:
        subject = Subject(part, heading, labels_of(part) if settings.mark_parts else [])
        step = attempt(f"parts/{part.id}.step", lambda path: _write_step(part, path))
        sheets = draw(part.id, lambda: lay_out(subject, on_paper=True))
        dxf = attempt(f"parts/{part.id}.dxf", lambda path: write_dxf(subject, path))
        return {"step": step, "drawing": next(iter(sheets), None), "dxf": dxf, "sheets": sheets}

    plans = draw("plan", lambda: assembly_sheets(parts, heading))
    part_files = []
    for done, part in enumerate(parts):
        report("Writing parts", 0.4 + 0.5 * done / len(parts))
        part_files.append(write_part(part))
    report("Writing the assembly", 0.9)
    files = {
        "btlx": attempt(
            f"{stem}.btlx", lambda path: write_btlx(parts, stem, run.results.version, path, stamp, settings.mark_parts)
        ),
        "assembly": attempt("assembly.step", lambda path: warnings.extend(write_assembly(parts, run.building, path))),
        "cut_list": attempt("cutlist.csv", lambda path: write_cut_list(parts, units, path)),
        "order_list": attempt("orderlist.csv", lambda path: write_order_list(order, units, path)),
        "plans": plans,
        "sheets": attempt("sheets.pdf", lambda path: write_pdf([*printed.items()], stem, path)) if printed else None,
    }
    write_screw_list(parts, units, out_dir / "screws.csv")
    # What the reader left out, such as a material that it does not know, is missing from every list.
    listed = replace(fabrication, warnings=[*run.results.warnings, *warnings])
    write_manifest(listed, settings, run.issue, order, files, part_files, out_dir / "fabrication.json")
    return fabrication


def _write_step(part: Part, path: Path) -> None:
    # The kernel reports a failed write only through its return value.
    if part.solid.exportStep(str(path), write_pcurves=False).name != "IFSelect_RetDone":
        raise OSError(f"cannot write {path}")


def _silence_kernel() -> None:
    """OpenCascade prints statistics on standard output for every STEP file."""
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
