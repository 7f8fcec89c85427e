// A joint's calculation sheet.

const BASES = {
  confirmed: "The formula agrees with independent sources",
  derived: "The formula is derived from confirmed ones",
  unconfirmed: "The formula or a value in it could not be confirmed",
};
const ORIGINS = {
  proposed: "This joint is not cut in the model. It is a proposal, and the result holds only if it is built as drawn here.",
  declared: "This joint's details are declared in the project file or a property set, not measured in the model.",
};
const UNITS = { mm: "mm", mm2: "mm²", mm3: "mm³", deg: "°", kN: "kN", kNm: "kNm", MPa: "MPa" };
const FORCES = [["shear_kN", "V", "kN"], ["axial_kN", "N", "kN"], ["moment_kNm", "M", "kNm"]]
  .map(([key, symbol, unitName]) => ({ key, symbol, unitName, title: columnOf(symbol, unitName) }));
const STIFFNESSES = {
  slip_kN_per_mm: ["Slip, serviceability", "kN/mm"],
  rotational_kNm_per_rad: ["Rotation, serviceability", "kNm/rad"],
  rotational_ultimate_kNm_per_rad: ["Rotation, ultimate", "kNm/rad"],
};

function section(title, ...content) {
  return content.flat(Infinity).some(Boolean) && [html("h3", {}, title), content];
}

const bullets = (items) => items.length > 0 && html("ul", {}, items.map((item) => html("li", {}, item)));
const notice = (status, ...content) => html("p", { class: "notice", "data-status": status }, content);
const measure = (name, value) => html("p", {}, html("span", { class: "quiet" }, name), html("span", {}, value));
const measures = (items) => items.length > 0 && html("div", { class: "measures" }, items);

async function sheetElement(joint, like = []) {
  const sheet = await loadSheet(joint), { result } = sheet;
  const remarks = [...result.notes.filter((note) => !result.reasons.includes(note)), ...sheet.memberNotes,
    "The run's assumptions and warnings also apply."];
  return html("article", { class: "sheet" },
    titleBlock(joint, `${report.words.kind[joint.kind]} ${joint.id}`, [`${joint.supported.label} → ${joint.host.label}`, markChips(joint)], joint.storey, result.point_mm),
    ORIGINS[result.origin] && notice("no_load", ORIGINS[result.origin]),
    result.reasons.map((reason) => notice(result.status, reason)),
    questions.filter((question) => question.joints.has(joint)).map(({ text, fix, effect }) => (
      notice("no_load", html("b", {}, effect === "blocks" ? "To get a verdict. " : "Left open. "), !result.reasons.includes(text) && `${text} `, fix))),
    result.remedy && notice("pass", html("b", {}, result.remedy.adopted ? "Adopted remedy. " : "Remedy. "), result.remedy.summary),
    html("div", { class: "figures" }, sketches(joint, sheet)),
    screwList(result.screws, "Screws"),
    result.remedy && !result.remedy.adopted && screwList(result.remedy.screws, "Screws of the remedy, in blue"),
    section("Members", memberTable(joint)),
    section("Design forces", forceTable(sheet)),
    section("Where the force comes from", await traceSection(joint, sheet)),
    section("Checks", result.checks.map((check) => checkBlock(check, check.id === result.governing_check))),
    result.corner && cornerSections(result),
    result.remedy && !result.remedy.adopted && section("Checks with the remedy", result.remedy.checks.map((check) => checkBlock(check))),
    section("Stiffness", stiffnessList(result.stiffness)),
    section("Measurements", geometryList(result.geometry)),
    section("Assumptions and remarks", bullets(remarks)),
    section("Like joints, none more utilised", like.length > 0 && html("p", {}, like.map((other) => other.id).join(", "))),
    html("div", { class: "signatures" }, ["Checked by", "Signature", "Date"].map((text) => html("span", {}, text))));
}

function titleBlock({ status, ratio }, kicker, title, storey, point) {
  const place = `at ${point.map((value) => distanceFigure(value, 3)).join(", ")}${metricOnly("\u00a0m")}`;
  return html("div", { class: "title", "data-status": status },
    html("div", {},
      html("p", { class: "kicker" }, kicker),
      html("h2", {}, title),
      html("p", { class: "quiet" }, [report.model, `rules ${report.rules}`, storey, place].filter(Boolean).join(" · "))),
    html("div", { class: "outcome" },
      ratio && html("b", { class: "number" }, ratio), html("span", { class: "status" }, report.words.status[status])));
}

function memberTable(joint) {
  const roles = report.words.roles[joint.kind];
  return plainTable(["Role", "Name and GlobalId", "Grade", columnOf("Section", "mm"), `Length${metricOnly(", mm")} `], [joint.supported, joint.host].map((member, at) => [
    roles[at], [memberLink(member), html("br"), html("span", { class: "quiet" }, member.guid)],
    [member.grade, member.assumed && [" ", html("span", { class: "mark" }, "assumed")]],
    sectionFigures(member.width, member.depth), dimensionText(member.length, (mm) => fixed(mm, 0))]));
}

function forceTable({ result: { loads }, otherCases }) {
  if (!loads) return html("p", {}, "No forces are known for this joint.");
  const row = ([name, duration, ...forces]) => [name || "–", duration, ...forces.map((force, at) => figure(force, FORCES[at].unitName))];
  const governing = row([loads.combination, loads.duration, loads.shear_kN, loads.axial_kN, loads.moment_kNm]);
  const inHost = [["V", loads.host_shear_kN, "kN"], ["N", loads.host_axial_kN, "kN"], ["M", loads.host_moment_kNm, "kNm"]]
    .filter(([, value]) => value != null).map(([name, value, unitName]) => `${name} = ${quantity(value, unitName)}`);
  return [
    plainTable(["Combination, governing in bold", "Duration", ...FORCES.map(({ title }) => title)], [governing.map((cell) => html("b", {}, cell)), ...otherCases.map(row)]),
    loads.side_kN > 0 && html("p", {}, `To the side: ${quantity(loads.side_kN, "kN")}.`),
    inHost.length > 0 && html("p", {}, `In the host at the joint: ${inHost.join(", ")}.`),
    html("p", {}, html("span", { class: "quiet" }, "Origin: "), loads.source),
    html("p", { class: "quiet" }, "Positive V presses onto the seat, positive N is tension, positive M closes a corner."),
  ];
}

/** `f_v,d` is shown with its subscript, and a product's dots stand clear of decimal points. */
function typeset(formula) {
  return formula.replace(/(?<=\S)·(?=\S)/g, "\u2009·\u2009").split(/(?<=\p{L})_([\p{L}\d]+(?:,[\p{L}\d]+)*)/u).map((part, at) => (at % 2 ? html("sub", {}, part) : part));
}

function checkBlock(check, governs) {
  const resistance = quantity(check.resistance, check.unit);
  // JSON has no infinity: a demand on no resistance comes without a utilisation.
  const utilisation = check.utilisation ?? Infinity;
  const outcome = check.demand == null ? `resists ${resistance}`
    : [`${figure(check.demand, check.unit)} / ${resistance} = `, html("b", {}, ratio(utilisation), utilisation > 1 && " fails")];
  return html("div", { class: "check", "data-check": check.id },
    html("div", { class: "head" },
      html("span", {}, html("b", {}, check.title), governs && html("span", { class: "quiet" }, " · governs")),
      html("span", { class: check.demand != null && utilisation > 1 ? "number over" : "number" }, outcome)),
    html("p", { class: "formula" }, typeset(check.formula)),
    html("p", { class: "formula" }, typeset(check.substituted)),
    html("p", { class: "quiet" }, check.source, " ", html("span", { class: `basis ${check.basis}`, title: BASES[check.basis] }, check.basis)),
    check.note && html("p", { class: "quiet" }, typeset(check.note)));
}

function screwList(screws, title) {
  const counts = new Map();
  for (const { product, diameter_mm: diameter, length_mm: length, role, modelled } of screws) {
    const text = `⌀${sectionFigures(diameter, length)} ${unitLabel("mm")} (${modelled ? "in the model" : product}, ${role})`;
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  return counts.size > 0 && html("p", {}, html("b", {}, `${title}: `), [...counts].map(([text, number]) => `${number} of ${text}`).join("; "));
}

function stiffnessList(stiffness) {
  const known = Object.entries(STIFFNESSES).filter(([key]) => stiffness[key] != null);
  return measures(known.map(([key, [name, unitName]]) => measure(name, quantity(stiffness[key], unitName, short))));
}

function geometryList(geometry) {
  const scalars = Object.entries(geometry).filter(([, value]) => value != null && value !== "" && typeof value !== "object");
  return measures(scalars.map(([key, value]) => {
    const words = key.split("_"), unitName = UNITS[words.at(-1)];
    const text = typeof value === "boolean" ? (value ? "yes" : "no") : typeof value !== "number" ? value
      : unitName === "mm" ? lengthText(value) : quantity(value, unitName ?? "", short).replace(" °", "°");
    return measure((unitName ? words.slice(0, -1) : words).join(" "), text);
  }));
}
