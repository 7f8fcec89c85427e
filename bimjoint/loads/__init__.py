"""Forces on joints: from a load table, else from results in the IFC file, else from our own analysis.

The analysis goes `structure`, `loading`, `solving`, `design`. `given`, `table` and `programs` read forces that
others found, and `export` writes our model for them. Inside, lengths are in m and forces in kN.
Members and results keep the project's mm.
"""

from collections.abc import Sequence

from bimjoint.calc.packs import RulePack
from bimjoint.loads.design.combinations import combination_rules
from bimjoint.loads.given.imported import imported_forces
from bimjoint.loads.given.members import ProgramForces, add_along_members, doubt_members
from bimjoint.loads.given.precedence import over_computed, overridden
from bimjoint.loads.given.rivals import as_computed, as_they_may_be, doubt_exported
from bimjoint.loads.given.statics import with_section_forces
from bimjoint.model.analysis import AnalysisSummary
from bimjoint.model.building import Building
from bimjoint.model.imported import ImportedAnalysis
from bimjoint.model.joint import Forces, Joint
from bimjoint.project.loads import LoadSettings


def find_forces(
    building: Building,
    joints: list[Joint],
    pack: RulePack,
    settings: LoadSettings,
    corner_springs: dict[str, float],
    imported: ImportedAnalysis | None = None,
    table: Forces | None = None,
    lasting: Sequence[float] | None = None,
) -> tuple[Forces, AnalysisSummary | None]:
    """`corner_springs` holds ultimate stiffnesses in kNm/rad, by joint id. With no loads there is no analysis.

    With `lasting`, the keys of `LoadedSpan.sags`, the analysis also gives the forces along the members.
    """
    forces, summary = _find(building, joints, pack, settings, corner_springs, imported, table or Forces(), lasting)
    if table:
        forces = with_section_forces(forces, table, building, joints, pack)
    if isinstance(table, ProgramForces):
        forces.rivals = [*forces.rivals, *as_they_may_be(forces, table.loads, table.unstated)]
    return forces, summary


def _find(
    building: Building,
    joints: list[Joint],
    pack: RulePack,
    settings: LoadSettings,
    corner_springs: dict[str, float],
    imported: ImportedAnalysis | None,
    table: Forces,
    lasting: Sequence[float] | None,
) -> tuple[Forces, AnalysisSummary | None]:
    rules = combination_rules(pack.combinations, settings)
    given, notes = Forces(), list[str]()
    if imported is not None and building.members:
        given, notes = imported_forces(building.members, joints, imported, rules)
    program = table if isinstance(table, ProgramForces) else ProgramForces()
    exported = program.loads if program.of_export and not settings.results_govern else {}
    notes += program.notes
    if not settings.has_loads or not building.members:
        if settings.area or settings.supports:
            given.warnings.append("[loads] gives no load, so there is no analysis and its other tables are not used.")
        forces = overridden(given, table)
        doubt_exported(forces, exported, None)
        return forces, AnalysisSummary(assumptions=notes) if notes else None

    from bimjoint.loads.analysis import Analysis  # SciPy's solvers are slow to import

    computed, summary = Analysis(building, joints, pack, settings, rules, corner_springs).results(lasting)
    # Imported forces that are in doubt must not displace sound computed ones.
    if passed_over := [name for name in given.doubts if name in computed.loads and name not in computed.doubts]:
        notes.append(
            f"At {len(passed_over)} of those joints the imported forces are in doubt, and computed ones stand."
        )
        for name in passed_over:
            del given.loads[name], given.doubts[name]
    summary.assumptions += notes
    analysed = (given.loads.keys() - table.loads.keys()) | program.loads.keys()
    given = overridden(given, table)
    forces = over_computed(computed, given, joints)
    doubt_members(forces, computed, given, joints, add_along_members(forces, program))
    doubt_exported(forces, exported, computed)
    if analysed and not settings.results_govern:
        forces.rivals = [as_computed(computed, analysed)]
    return forces, summary
