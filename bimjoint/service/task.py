"""What a worker does with a job."""

from pathlib import Path

from bimjoint.model.building import Member
from bimjoint.model.results import WORST_FIRST
from bimjoint.model.run import Progress
from bimjoint.service.jobs import JobOutcome
from bimjoint.service.store import Claim


def run_job(claim: Claim, progress: Progress) -> JobOutcome:
    from bimjoint import pipeline  # the geometry kernel is loaded in workers, never in the server

    order = claim.order
    paths = {field: order.path(field, claim.inputs) for field in ("project", "loads", "rules")}
    options = pipeline.Options(
        rules=paths["rules"] or order.rules,
        project=paths["project"],
        loads=paths["loads"],
        context=order.context_paths(claim.inputs),
        materials=order.materials,
        dead_kPa=order.dead_kPa,
        live_kPa=order.live_kPa,
        roof_live_kPa=order.roof_live_kPa,
        snow_kPa=order.snow_kPa,
        adopt_screws=order.adopt_screws,
        units=order.units,
    )
    command = pipeline.fabricate if order.fabricate else pipeline.check
    run = command(claim.inputs / "model" / order.files["model"], claim.outputs, options, progress)
    _write_frame(run.building.members, claim.outputs / "frame.obj")
    return JobOutcome(
        counts={status: run.results.count(status) for status in WORST_FIRST},
        files=sorted(path.relative_to(claim.outputs).as_posix() for path in claim.outputs.rglob("*") if path.is_file()),
    )


def _write_frame(members: list[Member], path: Path) -> None:
    """The timber as a Wavefront OBJ, for hosts that cannot read IFC."""
    first_vertex = 1
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write("# bimjoint: timber members, in metres, in project coordinates, z up\n")
        for member in members:
            vertices = member.frame.to_project(member.mesh.vertices) / 1000
            triangles = member.mesh.triangles + first_vertex
            file.write(("v {:.4f} {:.4f} {:.4f}\n" * len(vertices)).format(*vertices.ravel().tolist()))
            file.write(("f {} {} {}\n" * len(triangles)).format(*triangles.ravel().tolist()))
            first_vertex += len(vertices)
