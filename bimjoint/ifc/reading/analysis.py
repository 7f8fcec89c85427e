"""Member-end results from an IfcStructuralAnalysisModel."""

import re
from collections import Counter
from typing import Any

import numpy as np

from bimjoint.geometry.space import Array, cross, unit
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.geometry.faults import MALFORMED, Unreadable
from bimjoint.ifc.geometry.placement import Placements, Unsupported, apply, triple
from bimjoint.model.imported import Action, AnalysisMember, EndForces, ImportedAnalysis, ResultSet

_SOURCES: dict[str, Action] = {"DEAD_LOAD_G": "dead", "LIVE_LOAD_Q": "live", "SNOW_S": "snow", "WIND_W": "wind"}
_SERVICE = re.compile(r"(?<![a-z])(sls|gzg|els|sle|service|gebrauchstaug|characteristic|quasi|frequent)", re.IGNORECASE)
_ULTIMATE = re.compile(r"(?<![a-z])(uls|gzt|elu|slu|ultimate|strength|tragfähig)", re.IGNORECASE)
_COMPONENTS = ("ForceX", "ForceY", "ForceZ", "MomentX", "MomentY", "MomentZ")


def read_analysis(model: IfcModel) -> ImportedAnalysis | None:
    """None if the file has no analysis model."""
    if not model.file.by_type("IfcStructuralAnalysisModel"):
        return None
    try:
        return _results(model)
    except MALFORMED:
        return ImportedAnalysis(warnings=["The model's IfcStructuralAnalysisModel is damaged, so it is not used."])


def _results(model: IfcModel) -> ImportedAnalysis:
    reader, imported = _Reader(model), ImportedAnalysis()
    unread: Counter[str] = Counter()
    for group in model.file.by_type("IfcStructuralResultGroup"):
        results = _result_set(group)
        for curve, reactions in _by_member(group).items():
            try:
                results.forces += reader.end_forces(curve, reactions)
            except Unsupported as error:
                unread[str(error)] += 1
            except (Unreadable, *MALFORMED):
                unread["malformed entities"] += 1
        if results.forces:
            imported.results.append(results)
    for action in model.file.by_type("IfcStructuralPointAction"):
        try:
            imported.loaded_nodes_mm += reader.nodes_under(action)
        except (Unsupported, Unreadable):
            return ImportedAnalysis(warnings=["A loaded node of the model's analysis has no place, so it is not used."])
    for reason, count in unread.items():
        imported.warnings.append(f"{count} member result(s) of the analysis model were not read, because of {reason}.")
    if not imported.results:
        imported.warnings.append("The model's IfcStructuralAnalysisModel has no member-end forces, so it is not used.")
    return imported


def _grouped(group: Any) -> list[tuple[Any, float]]:
    """A group's objects, each with its factor."""
    relations = group.IsGroupedBy or ()
    relations = relations if isinstance(relations, tuple | list) else (relations,)  # a single one in IFC2X3
    return [(item, getattr(r, "Factor", None) or 1.0) for r in relations for item in r.RelatedObjects or ()]


def _by_member(group: Any) -> dict[Any, list[Any]]:
    found: dict[Any, list[Any]] = {}
    for reaction, _ in _grouped(group):
        for item in _items_of(reaction):
            if item.is_a("IfcStructuralCurveMember"):
                found.setdefault(item, []).append(reaction)
    return found


def _items_of(activity: Any) -> list[Any]:
    relations = getattr(activity, "AssignedToStructuralItem", None) or ()
    relations = relations if isinstance(relations, tuple | list) else (relations,)
    return [relation.RelatingElement for relation in relations if relation.RelatingElement]


def _result_set(group: Any) -> ResultSet:
    loads = group.ResultForLoadGroup
    name = (loads and loads.Name) or group.Name or f"#{group.id()}"
    if loads is None:
        return ResultSet(name, "unknown", {None})
    if loads.PredefinedType == "LOAD_CASE":
        # A case's own coefficient may be a safety factor that is already in the results.
        return ResultSet(name, "case" if loads.Coefficient in (None, 1.0) else "unknown", {_action(loads)})
    if loads.PredefinedType not in ("LOAD_COMBINATION", "LOAD_COMBINATION_GROUP"):
        return ResultSet(name, "unknown", {None})
    cases = [(case, factor) for case, factor in _grouped(loads) if case.is_a("IfcStructuralLoadGroup")]
    factors = [factor * (case.Coefficient or 1.0) * (loads.Coefficient or 1.0) for case, factor in cases]
    actions = {_action(case) for case, _ in cases} or {None}
    words = f"{loads.Purpose or ''} {name} {loads.Description or ''}"
    if _SERVICE.search(words):
        return ResultSet(name, "service", actions)
    factored = _ULTIMATE.search(words) or any(factor > 1 for factor in factors)
    return ResultSet(name, "ultimate" if factored else "unknown", actions)


def _action(case: Any) -> Action | None:
    return _SOURCES.get(case.ActionSource) or ("dead" if case.ActionType == "PERMANENT_G" else None)


class _Reader:
    def __init__(self, model: IfcModel) -> None:
        units = model.units
        self._mm, self._placements = units.mm, Placements(units.mm)
        force = units.size("IfcForceMeasure")
        # Exporters that assign no unit to moments write them in their force and length units.
        moment = units.size("IfcTorqueMeasure") if units.of("IfcTorqueMeasure") else force * units.mm / 1000
        self._sizes = np.repeat([force, moment], 3)
        self._members: dict[int, AnalysisMember] = {}
        self._shared = {
            item.id(): getattr(analysis, "SharedPlacement", None)
            for analysis in model.file.by_type("IfcStructuralAnalysisModel")
            for item, _ in _grouped(analysis)
        }
        self._physical = _physical_elements(model.file)

    def end_forces(self, curve: Any, reactions: list[Any]) -> list[EndForces]:
        if curve.id() not in self._members:
            self._members[curve.id()] = self._member(curve)
        member = self._members[curve.id()]
        length = float(np.linalg.norm(member.ends_mm[1] - member.ends_mm[0]))
        ends: dict[int, tuple[Array, bool]] = {}
        samples = [(*sample, r) for r in reactions for sample in self._samples(r, curve, member, length)]
        for station, load, reaction in samples:
            end = int(station > length / 2)
            if abs(station - end * length) < 0.01 * length + 1:
                values = np.array([getattr(load, name) or 0.0 for name in _COMPONENTS], dtype=float) * self._sizes
                ends.setdefault(end, (values, reaction.GlobalOrLocal == "LOCAL_COORDS"))
        if not samples:
            return []
        if len(ends) < 2 or ends[0][1] != ends[1][1]:
            raise Unsupported("forces that are not given at both ends, in the same axes")
        return [EndForces(member, np.array([ends[0][0], ends[1][0]]), ends[0][1])]

    def nodes_under(self, action: Any) -> list[Array]:
        nodes = [item for item in _items_of(action) if item.is_a("IfcStructuralPointConnection")]
        return [apply(self._matrix(node), self._point(_topology(node, "IfcVertexPoint"))) for node in nodes]

    def _samples(self, reaction: Any, curve: Any, member: AnalysisMember, length: float) -> list[tuple[float, Any]]:
        """A reaction's forces, each with its distance in mm along the member."""
        load = reaction.AppliedLoad
        if load.is_a("IfcStructuralLoadSingleForce") and reaction.is_a("IfcStructuralPointReaction"):
            vertex = _topology(reaction, "IfcVertexPoint")
            point = apply(self._matrix(reaction if reaction.ObjectPlacement else curve), self._point(vertex))
            return [(float((point - member.ends_mm[0]) @ member.axes[0]), load)]
        if load.is_a() != "IfcStructuralLoadConfiguration":
            return []
        stations = np.linspace(0, length, len(load.Values))
        if load.Locations:
            stations = np.array([location[0] for location in load.Locations]) * self._mm
        pairs = zip(stations.tolist(), load.Values, strict=True)
        return [(station, value) for station, value in pairs if value.is_a("IfcStructuralLoadSingleForce")]

    def _member(self, curve: Any) -> AnalysisMember:
        edge, matrix = _topology(curve, "IfcEdge"), self._matrix(curve)
        if edge.is_a("IfcOrientedEdge"):
            vertices = (edge.EdgeElement.EdgeStart, edge.EdgeElement.EdgeEnd)[:: 1 if edge.Orientation else -1]
        else:
            vertices = (edge.EdgeStart, edge.EdgeEnd)
        ends = apply(matrix, np.array([self._point(vertex) for vertex in vertices]))
        if not np.linalg.norm(ends[1] - ends[0]) > 1:
            raise Unsupported("members of no length")
        x, given = unit(ends[1] - ends[0]), getattr(curve, "Axis", None)
        ups = [matrix[:3, :3] @ triple(given.DirectionRatios)] if given else []
        y = next(y for up in (*ups, matrix[:3, 2], matrix[:3, 0]) if np.linalg.norm(y := cross(up, x)) > 1e-3)
        shared = self._shared.get(curve.id())
        model_axes = (self._placements.matrix(shared) if shared else matrix if given else np.eye(4))[:3, :3].T
        axes = np.array([x, unit(y), cross(x, unit(y))])
        return AnalysisMember(curve.Name or curve.GlobalId, ends, axes, model_axes, self._physical.get(curve.id()))

    def _matrix(self, product: Any) -> Array:
        return self._placements.matrix(product.ObjectPlacement or self._shared.get(product.id()))

    def _point(self, vertex: Any) -> Array:
        return np.array(triple(vertex.VertexGeometry.Coordinates)) * self._mm


def _topology(product: Any, kind: str) -> Any:
    shapes = product.Representation.Representations if product.Representation else ()
    items = [item for shape in shapes for item in shape.Items if item.is_a(kind)]
    if len(items) != 1:
        raise Unsupported(f"an {product.is_a()} without a single {kind}")
    return items[0]


def _physical_elements(file: Any) -> dict[int, str]:
    """The GlobalId of the element that each analysis member stands for. Exporters relate them either way round."""
    pairs = [
        (item, relation.RelatingProduct)
        for relation in file.by_type("IfcRelAssignsToProduct")
        for item in relation.RelatedObjects or ()
    ]
    if file.schema == "IFC2X3":
        relations = file.by_type("IfcRelConnectsStructuralElement")
        pairs += [(relation.RelatedStructuralMember, relation.RelatingElement) for relation in relations]
    return {
        curve.id(): element.GlobalId
        for pair in pairs
        for curve, element in (pair, pair[::-1])
        if curve and element and curve.is_a("IfcStructuralCurveMember") and element.is_a("IfcElement")
    }
