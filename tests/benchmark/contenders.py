"""The programs that the benchmark times, each in a process of its own: `contenders.py NAME MODEL OUT`."""

import json
import os
import sys
import time
from pathlib import Path


def floor(model, out):
    """The least that a check on ifcopenshell could do: open the model, mesh its members on all cores, save it."""
    import ifcopenshell.geom

    file = ifcopenshell.open(model)
    members = file.by_type("IfcBeam") + file.by_type("IfcColumn") + file.by_type("IfcMember")
    settings = ifcopenshell.geom.settings()
    shapes = ifcopenshell.geom.iterator(settings, file, os.cpu_count(), include=members, geometry_library="manifold")
    count = 0
    if shapes.initialize():
        count = 1
        while shapes.get() and shapes.next():
            count += 1
    file.write(str(out / "floor.ifc"))
    return {"meshed": count}


def stages(model, out):
    import gc

    # As the command does.
    gc.disable()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    marks = {"Importing": time.perf_counter()}
    import bimjoint
    from bimjoint.parallel import using_cores

    options = bimjoint.Options(dead_kPa=1.0, live_kPa=2.0, snow_kPa=0.8)
    with using_cores():
        results = bimjoint.check(
            model, out, options, progress=lambda name, _: marks.setdefault(name, time.perf_counter())
        )
    names, times = list(marks), list(marks.values())
    seconds = {name: round(later - start, 2) for name, start, later in zip(names, times, times[1:], strict=False)}
    return {"joints": len(results.joints), "with_forces": sum(j.loads is not None for j in results.joints), **seconds}


def ifcclash(model, out):
    import logging

    from ifcclash.ifcclash import Clasher, ClashSettings

    settings = ClashSettings()
    settings.logger, settings.output = logging.getLogger("clash"), str(out / "clashes.json")
    clasher = Clasher(settings)
    source = [{"file": model, "selector": "IfcBeam, IfcColumn", "mode": "i"}]
    clasher.clash_sets = [{"name": "all", "a": source, "mode": "clearance", "clearance": 0.005, "check_all": False}]
    clasher.clash()
    return {"pairs": len(clasher.clash_sets[0]["clashes"])}


def compas_timber(lines, out):
    """It takes centre lines, not IFC, so only its search for joints is timed."""
    from compas.geometry import Line
    from compas_timber.elements import Beam
    from compas_timber.model import TimberModel

    model = TimberModel()
    for start, end, width, depth in json.loads(Path(lines).read_text()):
        model.add_element(Beam.from_centerline(Line(start, end), width, depth))
    started = time.perf_counter()
    model.connect_adjacent_beams(max_distance=200.0)
    return {"search_seconds": round(time.perf_counter() - started, 2), "pairs": len(model.joint_candidates)}


if __name__ == "__main__":
    contender = {function.__name__: function for function in (floor, stages, ifcclash, compas_timber)}[sys.argv[1]]
    print(json.dumps(contender(sys.argv[2], Path(sys.argv[3]))))
