// A form for one table of the project file, built from what the service says of its keys.

import { element } from "./common.js";

let serial = 0;

function input(entry, value) {
  const { key, choices, free } = entry;
  if (!free) {
    const unset = entry.default ? `${entry.default} (default)` : entry.required ? "Choose…" : "Not set";
    const offered = [...new Set([...choices, value].filter(Boolean))];
    const options = offered.map((choice) => element("option", { value: choice, selected: choice === value }, choice));
    return [element("select", { name: key }, element("option", { value: "" }, unset), ...options)];
  }
  const placeholder = entry.default || (entry.example && `e.g. ${entry.example}`);
  const box = element("input", { name: key, value, placeholder, autocomplete: "off", spellcheck: false });
  if (!choices.length) return [box];
  const list = element("datalist", { id: `choices-${++serial}` }, ...choices.map((choice) => element("option", { value: choice })));
  box.setAttribute("list", list.id);
  return [box, list];
}

export function field(entry, value = "") {
  return element("label", { className: entry.help.length > 90 ? "field wide" : "field" },
    element("span", {}, entry.label, entry.unit ? element("i", {}, `, ${entry.unit}`) : ""),
    ...input(entry, value), entry.help ? element("small", {}, entry.help) : "");
}

/** A bare number is in the unit that its label shows. */
export const typed = (entry, text) => (entry.convert && /^[-+]?[\d.,]+$/.test(text.trim()) ? `${text.trim()} ${entry.unit}` : text.trim());

/** The file's own bare numbers are in their keys' units, which the label may not show. */
const written = (entry, text = "") => (entry.convert && /^[-+]?[\d.]+$/.test(text) ? `${text} ${entry.metric}` : text);

function scopeChoice(scopes, onChoose) {
  const radio = (scope, at) => element("label", { className: "scope" },
    element("input", { type: "radio", name: "#scope", value: at, required: true, onchange: () => onChoose(scope) }), scope.label);
  return element("fieldset", { className: "scopes" }, element("legend", {}, "Applies to"), ...scopes.map(radio));
}

/**
 * `offer` names the table, its leading keys and what it may apply to; `tables` is what the file sets.
 * A form with neither a scope nor an index adds a repeated table, whose selecting keys are then typed.
 */
export function tableForm(offer, form, tables, { onApply, onScope, onCancel }) {
  const { table, scopes = [], needs = {} } = offer;
  const entries = form.entries.filter((entry) => !(entry.selects && scopes.length));
  const byKey = new Map(entries.map((entry) => [entry.key, entry]));
  const fields = new Map(entries.map((entry) => [entry.key, field(entry)]));
  const control = (key) => fields.get(key).querySelector("input, select");
  const leading = element("div", { className: "fields" }), rest = element("div", { className: "fields" });
  const more = element("details", {}, element("summary", {}, "More settings"), rest);
  let scope, stored, preset = {};

  function arrange() {
    const needed = Object.entries(needs).flatMap(([key, byValue]) => byValue[control(key).value] ?? []);
    const keys = new Set([...offer.keys, ...needed, ...Object.keys(stored), ...Object.keys(preset)].filter((key) => fields.has(key)));
    const focused = document.activeElement;
    leading.replaceChildren(...[...(keys.size ? keys : fields.keys())].map((key) => fields.get(key)));
    rest.replaceChildren(...[...fields.values()].filter((node) => !leading.contains(node)));
    more.hidden = !rest.children.length;
    if (leading.contains(focused)) focused.focus();
  }

  /** What the user has typed stays when they choose another scope. */
  function fill() {
    const index = scope?.index ?? offer.index, earlier = preset;
    const inFile = (form.repeated ? tables[table][index] : tables[table][0]) ?? {};
    stored = Object.fromEntries(Object.entries(inFile).filter(([key]) => byKey.has(key)).map(([key, text]) => [key, written(byKey.get(key), text)]));
    preset = { ...scope?.values, ...stored, ...offer.values };
    for (const key of fields.keys()) {
      if (control(key).value !== (earlier[key] ?? "")) continue;
      fields.set(key, field(byKey.get(key), preset[key] ?? ""));
      if (key in needs) control(key).onchange = arrange;
    }
    arrange();
  }

  function edit() {
    const index = scope?.index ?? offer.index ?? null;
    const changed = entries.filter(({ key }) => control(key).value.trim() !== (stored[key] ?? ""));
    if (!changed.length && entries.length) throw new Error("Nothing has been entered or changed.");
    const values = Object.fromEntries(changed.map((entry) => [entry.key, typed(entry, control(entry.key).value)]));
    return { table, index, values: index == null ? { ...scope?.select, ...values } : values };
  }

  const choice = scopes.length > 0 && scopeChoice(scopes, (chosen) => {
    scope = chosen;
    fill();
    onScope(chosen);
  });
  const error = element("p", { className: "error", role: "alert", hidden: true });
  const node = element("form", { className: "editor" },
    offer.note ? element("p", { className: "hint" }, offer.note) : "", choice || "", leading, more,
    element("div", { className: "apply" }, error, element("button", { className: "primary" }, "Apply"),
      onCancel ? element("button", { type: "button", onclick: onCancel }, "Cancel") : ""));
  node.onsubmit = async (event) => {
    event.preventDefault();
    error.hidden = true;
    try {
      await onApply(edit());
    } catch (refusal) {
      Object.assign(error, { textContent: refusal.message, hidden: false });
    }
  };
  fill();
  if (choice && offer.first_scope) {
    const first = choice.querySelector("input");
    first.checked = true;
    first.onchange();
  }
  return node;
}
