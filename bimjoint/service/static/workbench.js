// Working on a finished job: the panel, the report beside it, and the changes that go from one to the other.

import { STATUS_LABELS, byId, element, request } from "./common.js";
import { field, tableForm, typed } from "./editor.js";
import { ReportFrame } from "./frame.js";
import { fileView, questionsView, revisionsView, settingsView } from "./views.js";

const VIEWS = { questions: questionsView, settings: settingsView, file: fileView, revisions: revisionsView };

const countsOf = ({ counts, members, supports }) => ({ joints: counts, members, supports });

function effect(before, after) {
  const sentences = Object.keys(after).filter((noun) => before[noun] && after[noun]).flatMap((noun) => {
    const counts = Object.entries(STATUS_LABELS).map(([status, label]) => [label, before[noun][status] ?? 0, after[noun][status] ?? 0]);
    const moved = counts.filter(([, was, now]) => was !== now).map(([label, was, now]) => `${label} ${was}\u00a0→\u00a0${now}`);
    return moved.length ? `${noun[0].toUpperCase()}${noun.slice(1)}: ${moved.join(", ")}.` : [];
  });
  return sentences.join("\n") || (before.joints && after.joints ? "The counts are as before." : "");
}

function loadEffect(before = {}, after = {}) {
  const moved = Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
  return moved.length ? `\nWhole load: ${moved.map((name) => `${name} ${before[name] ?? 0} → ${after[name] ?? 0}`).join(", ")}.` : "";
}

export class Workbench {
  /** `onJob` is told of the job after each change. */
  constructor(onJob) {
    this.onJob = onJob;
    this.report = new ReportFrame({
      ready: () => this.decorate(),
      opened: ({ place }) => this.choose(place == null ? null : String(place)),
      answer: ({ question, offer }) => {
        const asked = this.offers?.questions[+question];
        if (asked?.offers[+offer]) this.openOffer(asked.offers[+offer], asked);
      },
      act: ({ offer }) => this.placeActions()[+offer]?.open(),
    });
    for (const tab of byId("tabs").children) tab.onclick = () => this.turnTo(tab.dataset.tab);
    for (const step of ["undo", "redo"]) byId(step).onclick = () => this.attempt({ step });
  }

  /** Whatever is still under way for the job that was open is then dropped. */
  close() {
    Object.assign(this, { visit: {}, job: null, settings: null, offers: null, offersError: null, place: null, comparison: null, editing: null });
    byId("panel").hidden = byId("steps").hidden = true;
    this.busy(false);
    this.say("");
    this.report.clear();
  }

  /** An answer that comes after the job was closed never arrives. */
  ask(method, route, body) {
    const { visit } = this;
    return new Promise((resolve, reject) => request(method, route, body && JSON.stringify(body)).then(
      (answer) => visit === this.visit && resolve(answer), (error) => visit === this.visit && reject(error)));
  }

  async open(job) {
    Object.assign(this, { job, route: `v1/jobs/${encodeURIComponent(job.id)}`, tab: this.nextTab ?? "questions", nextTab: null });
    if (job.state === "done") this.report.show(`${this.route}/files/report.html`);
    // A run that a setting has stopped can be mended here. One that ran out of time would only do so again.
    else if (!/--material|\[|No timber/.test(job.error)) return;
    [this.settings, this.forms] = await Promise.all([this.ask("GET", `${this.route}/settings`), this.ask("GET", "v1/forms")]);
    this.units = "si";
    byId("panel").hidden = byId("steps").hidden = false;
    this.draw();
    await this.takeOffers();
  }

  async takeOffers(given) {
    try {
      this.offers = given ?? await this.ask("GET", `${this.route}/offers`);
    } catch (error) {
      Object.assign(this, { offers: null, offersError: error.message });
    }
    if (this.offers && this.offers.units !== this.units) {
      this.forms = await this.ask("GET", `v1/forms?units=${this.offers.units}`);
      this.units = this.offers.units;
    }
    this.decorate();
    this.draw();
    await this.compare();
  }

  async compare() {
    if (!this.settings.compared || this.job.state !== "done") return;
    this.comparison = await this.ask("GET", `${this.route}/comparison`).catch((error) => ({ error: error.message }));
    this.draw();
  }

  formOf(table) {
    return table === "materials" ? { entries: this.offers?.materials ?? [] } : this.forms[table];
  }

  decorate() {
    this.report.send("answers", { titles: this.offers?.questions.map(({ offers }) => offers.map(({ title }) => title)) ?? [] });
  }

  /** The sheet that is open in the report. */
  async choose(id) {
    const place = (this.place = id && { id });
    if (this.editing?.place && this.editing.place !== id) this.stopEditing();
    const found = place && await this.ask("GET", `${this.route}/offers/${encodeURIComponent(id)}`).catch((error) => this.say(error.message, "bad"));
    if (place !== this.place) return;
    if (found) Object.assign(place, found);
    if (found) this.report.send("actions", { place: id, titles: this.placeActions().map(({ title }) => title) });
    this.draw();
  }

  placeActions() {
    const { id, label, offers = [], trial = [] } = this.place ?? {};
    const actions = offers.map((offer) => ({ title: offer.title, open: () => this.openOffer(offer, { stake: label }, id) }));
    return trial.length ? [{ title: "Try other sizes", open: () => this.openTrial() }, ...actions] : actions;
  }

  openOffer(offer, about = {}, place = null) {
    this.report.send("highlight", {});
    const form = tableForm(offer, this.formOf(offer.table), this.settings.tables, {
      onApply: (edit) => this.change({ edits: [edit] }),
      onScope: ({ joints, members }) => this.report.send("highlight", { joints, members, reveal: !place && !offer.first_scope }),
      onCancel: () => this.stopEditing(),
    });
    this.edit(place, offer.title, about.text ?? about.stake, form);
  }

  openTrial() {
    const { id, label, trial } = this.place, outcome = element("p", { role: "status", id: "trial-outcome", hidden: true });
    const form = element("form", { className: "editor" },
      element("p", { className: "hint" }, "A trial is shown on the sheet. It is not stored, and changes no verdict. Where an area and its lengths are listed, change them together."),
      element("div", { className: "fields" }, ...trial.map((entry) => field(entry, entry.default))),
      element("div", { className: "apply" }, outcome, element("button", { className: "primary" }, "Try"),
        element("button", { type: "button", onclick: () => this.stopEditing() }, "Close")));
    form.onsubmit = async (event) => {
      event.preventDefault();
      const changed = trial.filter((entry) => ![entry.default, ""].includes(form.elements[entry.key].value.trim()));
      const sizes = Object.fromEntries(changed.map((entry) => [entry.key, typed(entry, form.elements[entry.key].value)]));
      try {
        const tried = changed.length ? await this.ask("POST", `${this.route}/trials/${encodeURIComponent(id)}`, { sizes }) : null;
        this.report.send("trial", { place: id, tried });
        Object.assign(outcome, { className: "hint", textContent: tried ? "The trial is on the sheet." : "These are the modelled sizes.", hidden: false });
      } catch (error) {
        this.report.send("trial", {});
        Object.assign(outcome, { className: "error", textContent: error.message, hidden: false });
      }
    };
    this.edit(id, "Try other sizes", label, form);
  }

  edit(place, title, about, form) {
    this.editing = { place };
    byId("panel-body").replaceChildren(element("h2", {}, title), about ? element("p", { className: "about" }, about) : "", form);
    byId("panel-body").scrollTop = 0;
    this.say("");
    form.querySelector(".fields input, .fields select, button")?.focus({ preventScroll: true });
  }

  stopEditing() {
    this.editing = null;
    this.report.send("highlight", {});
    this.report.send("trial", {});
    this.draw();
  }

  turnTo(tab) {
    this.tab = tab;
    this.stopEditing();
    byId("panel-body").scrollTop = 0;
  }

  draw() {
    if (!this.settings) return;
    for (const tab of byId("tabs").children) tab.ariaSelected = tab.dataset.tab === this.tab;
    for (const step of ["undo", "redo"]) Object.assign(byId(step), { disabled: this.settings[step] == null, title: this.settings[step] ?? "" });
    if (!this.editing) byId("panel-body").replaceChildren(...VIEWS[this.tab](this));
  }

  attempt(change) {
    return this.change(change).catch((error) => this.say(error.message, "bad"));
  }

  async change(change) {
    if (this.working) return;
    const before = countsOf(this.job), loads = this.offers?.loads;
    this.busy(true);
    try {
      const settings = await this.ask("POST", `${this.route}/changes`, { revision: this.job.revision, ...change });
      const { job, offers } = settings;
      Object.assign(this, { settings, job });
      if (job.state === "done") await this.report.show(`${this.route}/files/report.html?revision=${job.revision}`);
      else this.report.clear();
      if (job.id !== this.job?.id) return;
      Object.assign(this, { offers, editing: null, comparison: null });
      this.onJob(job);
      this.say(`${{ undo: "Undone.", redo: "Redone." }[change.step] ?? "Saved."} ${effect(before, countsOf(job))}${loads && offers ? loadEffect(loads, offers.loads) : ""}`);
      this.choose(job.state === "done" ? this.place?.id ?? null : null);
      this.takeOffers(offers);
    } finally {
      this.busy(false);
    }
  }

  busy(working) {
    this.working = working;
    byId("job").ariaBusy = working;
    byId("panel-body").inert = byId("steps").inert = working;
    if (working) this.say("Checking again…", "working");
    else if (byId("outcome").className === "working") this.say("");
  }

  say(text, className = "") {
    Object.assign(byId("outcome"), { textContent: text, className, hidden: !text });
  }
}
