// The tabs of the panel beside the report. Each is a function of the workbench's present state.

import { element } from "./common.js";
import { send } from "./form.js";

const LISTED = 200;
const TITLES = {
  "": "Rules and units", loads: "Loads", design: "Service conditions", materials: "Grades", title_block: "Title block",
  "loads.area": "Area load", "loads.line": "Line load", "loads.point": "Point load", "loads.supports": "Support",
  corners: "Corner", connectors: "Connector", "members.set": "Member settings", "proposals.choose": "Choice of joint",
  "proposals.cuts": "Chosen cut", "screws.adopt_at": "Adopted screws",
};
const USUAL = ["loads", "design", "materials", "", "title_block"];
const LEADING = { loads: ["dead_kPa", "live_kPa", "roof_live_kPa", "snow_kPa"] };

const titleOf = (table) => TITLES[table] ?? table.replace(/[._]/g, " ").replace(/^./, (letter) => letter.toUpperCase());
const hint = (text) => element("p", { className: "hint" }, text);
const button = (text, onclick, className = "") => element("button", { type: "button", onclick, className }, text);
const row = (...children) => element("div", { className: "buttons" }, ...children);
const brief = (values) => Object.entries(values).map(([key, value]) => `${key} = ${value.replace(/\s+/g, " ").slice(0, 60)}`).join(", ");

export function questionsView(bench) {
  const { offers, place } = bench;
  const own = place?.offers && element("section", { className: "item chosen", id: "place" },
    element("h3", {}, place.label), row(...bench.placeActions().map(({ title, open }) => button(title, open))));
  if (!offers) return [hint(bench.offersError ?? "Opening the model…")];
  const answerable = offers.questions.filter((question) => question.offers.length), others = offers.questions.length - answerable.length;
  const card = (question) => element("section", { className: "item", id: `question-${offers.questions.indexOf(question)}` },
    element("h3", {}, question.stake), element("p", { className: "clamped", title: question.text }, question.text),
    row(...question.offers.map((offer) => button(offer.title, () => bench.openOffer(offer, question)))));
  return [
    own || "", ...answerable.map(card),
    answerable.length ? "" : hint("No question is left that a setting answers."),
    others ? hint(`${others} ${answerable.length ? "more " : ""}in the report ${others > 1 ? "need" : "needs"} a change to the model, or a check by other means.`) : "",
    own || bench.job.state !== "done" ? "" : hint("Click a joint in the report to change its cut, adopt its screws or try other sizes."),
  ];
}

export function settingsView(bench) {
  const tables = Object.keys(bench.forms), plain = tables.filter((table) => !bench.forms[table].repeated);
  const link = (table) => {
    const values = bench.settings.tables[table][0] ?? {};
    const open = () => bench.openOffer({ title: titleOf(table), table, keys: LEADING[table] ?? bench.formOf(table).entries.map(({ key }) => key) });
    return element("button", { type: "button", className: "item link", onclick: open },
      element("b", {}, titleOf(table)), element("span", { className: "clamped" }, brief(values) || "Nothing set"));
  };
  const add = (table) => button(titleOf(table), () => bench.openOffer({ title: `Add: ${titleOf(table)}`, table, keys: [], note: bench.forms[table].help }));
  return [
    ...USUAL.filter((table) => plain.includes(table)).map(link),
    element("h3", { className: "part" }, "Add"), row(...tables.filter((table) => !plain.includes(table)).map(add)),
    element("h3", { className: "part" }, "Your own analysis"),
    hint("Download has the analysis model, as SAF. Its results, or a load table, are checked in a new job and compared with this one."),
    row(upload(bench, "Read forces…", "loads", ".csv,.xlsx")),
    element("details", {}, element("summary", {}, "Other settings"), ...plain.filter((table) => !USUAL.includes(table)).map(link)),
  ];
}

export function fileView(bench) {
  const { name, text, tables, command } = bench.settings;
  const entry = (table, values, index) => element("section", { className: "item" },
    element("h3", {}, `${titleOf(table)} ${index + 1}`), element("p", { className: "clamped" }, brief(values)),
    row(button("Edit", () => bench.openOffer({ title: `${titleOf(table)} ${index + 1}`, table, index, keys: [] })),
      button("Remove", () => bench.attempt({ edits: [{ table, index, remove: true }] }))));
  return [
    hint("Every change is a line of this file. Keep it with the model."),
    row(element("a", { className: "button primary", href: `${bench.route}/project`, download: name }, "Download the project file"),
      upload(bench, "Load another…", "project", ".toml")),
    element("pre", { id: "project-text" }, text),
    hint("This gives the same result:"), element("pre", { id: "command", className: "wrapped" }, command),
    ...Object.entries(tables).filter(([table]) => bench.forms[table].repeated).flatMap(([table, all]) => all.map((values, index) => entry(table, values, index))),
  ];
}

/** The file goes into a new job, which takes the rest from this one. */
function upload(bench, text, name, accept) {
  const picker = element("input", { type: "file", accept, hidden: true, id: `revised-${name}` }), opener = button(text, () => picker.click());
  picker.onchange = () => {
    const data = new FormData();
    data.append("revises", bench.job.id);
    data.append(name, picker.files[0]);
    if (name !== "project") bench.nextTab = "revisions";
    send(data, opener).catch((error) => bench.say(error.message, "bad"));
  };
  return element("span", {}, opener, picker);
}

export function revisionsView(bench) {
  const { comparison } = bench;
  const uploads = [
    hint("A revised model is checked with this project file, and compared with the result that you see now."),
    row(upload(bench, "Check a revised model…", "model", ".ifc,.ifczip"), upload(bench, "Compare with an earlier results.json…", "earlier", ".json")),
  ];
  if (!bench.settings.compared || bench.job.state !== "done") return uploads;
  if (!comparison?.sections) return [hint(comparison?.error ?? "Comparing…"), ...uploads];
  const line = ({ sheet, label, text, status }) => element("button",
    { type: "button", className: `item link ${status ?? ""}`, disabled: !sheet, onclick: () => bench.report.send("show", { place: sheet }) },
    element("b", { className: "clamped" }, label), element("span", {}, text));
  const section = ([title, rows], at) => element("details", { open: at === 0 },
    element("summary", {}, `${title} (${rows.length})`), ...rows.slice(0, LISTED).map(line),
    rows.length > LISTED ? hint(`And ${rows.length - LISTED} more, which bimjoint diff lists.`) : "");
  return [
    element("section", { className: `item ${comparison.got_worse ? "fail" : "pass"}`, id: "comparison" },
      element("h3", {}, comparison.headline), element("p", {}, `Against the earlier run of ${comparison.earlier}`),
      ...comparison.run.map((text) => element("p", {}, text))),
    ...Object.entries(comparison.sections).map(section), element("h3", { className: "part" }, "Another revision"), ...uploads,
  ];
}
