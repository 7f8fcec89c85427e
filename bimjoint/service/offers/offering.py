"""From a question's fix, or from one place in the model, to the tables that can be filled in for it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, get_args

from bimjoint.calc.corner.connection import Connection, CornerType
from bimjoint.calc.packs import load_pack
from bimjoint.kinds import kind_of
from bimjoint.model.building import Building, Member
from bimjoint.model.joint import Joint
from bimjoint.model.question import Question
from bimjoint.project.advice import advised
from bimjoint.project.forms import MATERIALS, FormEntry, as_texts, selects, table_types
from bimjoint.project.settings import Project
from bimjoint.report import verdict as words
from bimjoint.report.groups import grouped
from bimjoint.report.members import sheet_id
from bimjoint.service.offers.records import Asked, Offer, Offers, PlaceOffers, Scope
from bimjoint.service.offers.scopes import Scopes, corner_group, of_joints

if TYPE_CHECKING:
    from bimjoint.evaluation import AssessedRun

# A fix names its setting as the project file or the command spells it, so a new cause needs nothing here.
_TABLE = re.compile(r"\[\[?([a-z_.]+)\]")
_OPTIONS = {"--material": MATERIALS, "--rules": "", "area loads": "loads"}
_AREA_LOADS = ["dead_kPa", "live_kPa", "roof_live_kPa", "snow_kPa"]
_ACTIONS: dict[str, tuple[str, list[str]]] = {
    "": ("Choose the rules", ["rules"]),
    MATERIALS: ("Give grades", []),
    "loads": ("Give loads", _AREA_LOADS),
    "loads.area": ("Set the deck", ["surface", "width_mm", *_AREA_LOADS]),
    "loads.line": ("Add a line load", []),
    "loads.point": ("Add a point load", ["at"]),
    "loads.supports": ("Declare a support", ["holds"]),
    "connectors": ("Declare a connector", ["down_kN", "up_kN", "side_kN", "pull_kN", "level"]),
    "corners": ("Declare the corners", ["type"]),
    "members": ("Say what braces them", ["braced"]),
    "members.set": ("Give effective lengths", ["buckling_length_mm", "side_buckling_length_mm", "lateral_length_mm"]),
    "proposals.choose": ("Choose another joint", []),
    "proposals.cuts": ("Change the cut", ["depth_mm", "notch_bottom_mm"]),
    "screws.adopt_at": ("Adopt the screws", []),
}
"""Words and leading keys for the usual tables. Any other goes by its name."""
_BY_CODE = {"span_direction": "Say which way it spans"}
_LATER_WINS = ("corners", "members.set", "proposals.choose", "proposals.cuts")
_OF_A_MEMBER = ("members.set", "loads.supports", "loads.area", "loads.line", "loads.point")


def tables_named(fix: str) -> list[str]:
    tables = [*_TABLE.findall(fix), *(table for option, table in _OPTIONS.items() if option in fix)]
    return [table for table in tables if table in table_types()]


def material_offers(building: Building, project: Project) -> Offers:
    """All that can be asked of a model whose run has stopped."""
    choices = [*load_pack(project.rules).all_grades.names, "not timber", "steel", "concrete", "masonry"]
    entries = {key: FormEntry(key=key, label=key, choices=choices) for key in project.materials}
    unsure: Counter[str] = Counter()
    for use in building.materials:
        key = use.name or "*"
        entry = entries.setdefault(key, FormEntry(key=key, label=key, choices=choices))
        entry.label = use.name or "No material, or any that is not recognised"
        doubt = f"{use.grade} is assumed" if use.grade_assumed else ""
        doubt = "not recognised, so left out" if use.substance == "unknown" else doubt
        found = f"{words.counted(use.count, 'element')}: {doubt or use.grade or 'not timber'}."
        entry.help = f"{entry.help} {found}".strip()
        if doubt:
            unsure[key] += use.count
    asked = Asked(
        code="grades",
        text="The model does not say what some elements are made of, or in which grade.",
        fix="Give each material its grade, or say that it is not timber.",
        stake=f"{words.counted(unsure.total(), 'element')} without a grade",
        offers=[Offer(title=_ACTIONS[MATERIALS][0], table=MATERIALS, keys=list(unsure))],
    )
    return Offers(materials=list(entries.values()), questions=[asked] * bool(unsure))


class Offering:
    def __init__(self, run: "AssessedRun", project: Project) -> None:
        self.run, self.project, self.scopes, self.shown = run, project, Scopes(run), run.results.shown
        self.results = {result.id: result for result in run.results.joints}

    def of_run(self) -> Offers:
        """The report's questions come first, and in its order."""
        offers = material_offers(self.run.building, self.project)
        results, offers.units = self.run.results, self.run.results.units
        balance = results.analysis.balance if results.analysis else []
        offers.loads = {one.case.replace("_", " "): self.shown.quantity(one.applied_kN, "kN", 0) for one in balance}
        offers.questions[:0] = [
            Asked(
                code=question.code,
                text=self.shown.sentence(question.text),
                fix=advised(self.shown.sentence(question.fix), self.shown),
                stake=words.stake(question),
                offers=list(self._answers(question)),
            )
            for question in words.asked(self.run.results)
        ]
        return offers

    def of_place(self, name: str) -> PlaceOffers | None:
        """By the id of its sheet."""
        if joint := self.scopes.joints.get(name):
            label, offers = f"{kind_of(joint).title} {name}", self._for_joint(joint)
        elif name in self.scopes.supports:
            label, offers = f"Support {name}", self._for_support(name)
        elif member := next((one for key, one in self.scopes.members.items() if sheet_id(key) == name), None):
            label, offers = member.label, self._for_member(member)
        else:
            return None
        first: dict[str, Offer] = {}
        for offer in offers:
            first.setdefault(offer.title, offer)
        return PlaceOffers(label=label, offers=list(first.values()))

    def _answers(self, question: Question, alone: Question | None = None) -> Iterator[Offer]:
        """`alone` is the question as far as it is about one place."""
        joints, tables = [self.scopes.joints[name] for name in question.joints], tables_named(question.fix)
        tables += ["corners"] * ("declare" in question.fix.lower() and any(map(corner_group, joints)))
        tables += ["connectors"] * any(self.results[name].unheld_kN for name in question.joints)
        for table in dict.fromkeys(tables):
            scopes = self.scopes.of_question(table, question) if table_types()[table].repeated else []
            if alone and scopes:
                wider = [scope.select for scope in scopes]
                scopes[:0] = [scope for scope in self.scopes.of_question(table, alone) if scope.select not in wider]
            if scopes or not table_types()[table].repeated:
                note = self.shown.sentence(question.text) if alone else ""
                offer = self._offer(table, scopes, question.fix, note=note)
                offer.first_scope = len(scopes) == 1
                offer.title = _BY_CODE.get(question.code, offer.title)
                yield offer
        if cured := list(filter(self._offers_screws, joints)):
            yield self._offer("screws.adopt_at", [of_joints(words.counted(len(cured), "joint"), cured)])

    def _offer(self, table: str, scopes: Iterable[Scope], fix: str = "", **more: Any) -> Offer:
        fields, (title, usual) = table_types()[table].fields, _ACTIONS.get(table, (f"Set [{table}]", []))
        required = [key for key, field in fields.items() if field.is_required() and not selects(key, field)]
        mentioned = [key for key in fields if re.search(rf"\b{key}\b" if "_" in key else rf"\b{key} =", fix)]
        # A maker declares every direction at once.
        keys = mentioned if mentioned and table != "connectors" else usual
        # A value is filled in only where the fix leaves no other way.
        given = re.findall(r'(\w+) = "?([\w.]+)', fix) if len(mentioned) == 1 else []
        offer = Offer(
            title=title,
            table=table,
            keys=[*dict.fromkeys(required + keys)],
            values={key: value for key, value in given if key in fields},
            scopes=[scope.model_copy(update={"index": self._index(table, scope)}) for scope in scopes],
            first_scope=True,
        )
        if table == "corners":
            offer.needs = {"type": {name: Connection(type=name).missing() for name in get_args(CornerType)}}
        return offer.model_copy(update=more)

    def _index(self, table: str, scope: Scope) -> int | None:
        written: Any = self.project
        for name in table.split("."):
            written = getattr(written, name)
        if table not in _LATER_WINS or not written:
            return None
        keys = {key for key, field in table_types()[table].fields.items() if selects(key, field)}
        return len(written) - 1 if written[-1].model_dump(include=keys, exclude_none=True) == scope.select else None

    def _asked_of(self, field: str, name: str) -> Iterator[Offer]:
        for question in words.asked(self.run.results):
            if name in getattr(question, field):
                alone = question.model_copy(update={"joints": [], "supports": [], "members": [], field: [name]})
                yield from self._answers(question, alone)

    def _for_support(self, name: str) -> Iterator[Offer]:
        yield from self._asked_of("supports", name)
        yield self._offer("connectors", [self.scopes.of_supports("This support", [name])])

    def _for_member(self, member: Member) -> Iterator[Offer]:
        kin = self.scopes.kin(member)
        like = [one for one in self.scopes.members.values() if self.scopes.kin(one) == kin]
        scopes = [self.scopes.of_members("This member", [member])]
        scopes += [self.scopes.of_members(f"All {len(like)} × {kin}", like)] * (len(like) > 1)
        return (self._offer(table, scopes) for table in _OF_A_MEMBER)

    def _for_joint(self, joint: Joint) -> Iterator[Offer]:
        """The cheapest cure first."""
        entries, kind, assessor = grouped(self.run), kind_of(joint), self.run.assessor
        group, result = next(entry.group for entry in entries if entry.joint is joint), self.results[joint.id]
        like = [entry.joint for entry in entries if entry.group == group]

        def among(joints: list[Joint]) -> list[Scope]:
            wider = of_joints(f"This and its like: {len(joints)} joints", joints)
            return [of_joints("This joint", [joint]), *[wider] * (len(joints) > 1)]

        def cut(sized: Joint, **more: Any) -> Offer:
            sizes = as_texts({key: round(size, 1) for key, size in kind.cut_sizes(sized).items()}, self.shown)
            return self._offer("proposals.cuts", among(like), keys=list(sizes), values=sizes, **more)

        if joint.origin == "proposed" and kind.cut_sizes(joint):
            if working := result.status == "fail" and kind.recut_to_work(joint, assessor.calculate, assessor.context):
                yield cut(working, title="Use the remedy's cut", note="These are the sizes of the remedy.")
            yield cut(joint)
        if result.remedy and self._offers_screws(joint):
            note = self.shown.sentence(result.remedy.summary)
            yield self._offer("screws.adopt_at", among(list(filter(self._offers_screws, like))), note=note)
        if name := corner_group(joint):
            peers = [joint, *(one for one in self.run.joints if corner_group(one) == name and one is not joint)]
            own = self.scopes.of_corners([joint]).model_copy(update={"label": "This corner"})
            yield self._offer("corners", [self.scopes.of_corners(peers), *[own] * (len(peers) > 1)])
        yield from self._asked_of("joints", joint.id)
        if joint.origin == "proposed":
            others = list(dict.fromkeys(one.supported for one in like))
            ends = [self.scopes.of_members("Both ends of this member", [joint.supported])]
            ends += [self.scopes.of_members(f"The ends of its like: {len(others)} members", others)] * (len(others) > 1)
            yield self._offer("proposals.choose", ends)
        if not kind.moment_resisting:
            yield self._offer("connectors", map(self.scopes.with_connector, among(like)))

    def _offers_screws(self, joint: Joint) -> bool:
        remedy = self.results[joint.id].remedy
        return bool(remedy and remedy.screws and not remedy.adopted)
