// The table of joints. Only one page of rows is in the document, however many joints there are.

const PAGE_ROWS = 100;
const PRINTED_ROWS = 3000;
const collator = new Intl.Collator(undefined, { numeric: true });
const byText = (text) => (a, b) => collator.compare(text(a), text(b));
const ORDERS = {
  status: (a, b) => a.index - b.index,
  utilisation: (a, b) => (a.utilisation ?? -1) - (b.utilisation ?? -1),
  id: byText((joint) => joint.id),
  kind: byText((joint) => report.words.kind[joint.kind]),
  supported: byText((joint) => joint.supported.label),
  host: byText((joint) => joint.host.label),
  storey: byText((joint) => joint.storey),
  finding: byText((joint) => joint.finding),
};
const FILTERS = {
  status: (joint) => [report.words.status[joint.status]],
  kind: (joint) => [report.words.kind[joint.kind]],
  storey: (joint) => [joint.storey],
  mark: (joint) => joint.marks,
};

function searchText(joint) {
  const { id, host, supported, finding, storey, marks, kind } = joint;
  const parts = [id, host.label, host.guid, supported.label, supported.guid, finding, storey, report.words.kind[kind], ...marks];
  return (joint.searchText ??= parts.join("\n").toLowerCase());
}

/** Long names differ at their ends, so they are shortened in the middle. */
function nameCell(role, name) {
  const letters = [...name], parts = [letters.slice(0, -8), letters.slice(-8)].map((part) => html("span", {}, part.join("")));
  return html("td", { class: `${role}-cell`, title: name }, html("div", { class: "name" }, parts));
}

class JointTable {
  order = "status";
  descending = false;
  expanded = new Set();
  page = 0;
  /** A row is a joint, with `like` if it stands for a group and `within` if it is listed under one. */
  rows = [];

  constructor(onOpen, onFilter) {
    Object.assign(this, { onOpen, onFilter });
    for (const [name, valuesOf] of Object.entries(FILTERS)) {
      const values = [...new Set(joints.flatMap(valuesOf))].filter(Boolean);
      if (name !== "status") values.sort(collator.compare);
      filled(find(`#filter-${name}`), { onchange: () => this.filter() }, values.map((value) => html("option", { value }, value)));
      find(`#filter-${name}`).hidden = !values.length;
    }
    find("#joints").classList.toggle("one-storey", joints.every((joint) => joint.storey === joints[0].storey));
    find("#search").oninput = () => this.filter();
    find("#filter-question").onclick = () => this.showOnly({});
    find("#grouped").onchange = () => this.arrange(0);
    find("#page-back").onclick = () => this.turnTo(this.page - 1);
    find("#page-next").onclick = () => this.turnTo(this.page + 1);
    for (const heading of document.querySelectorAll("[data-sort]")) heading.onclick = () => this.sortBy(heading.dataset.sort);
    this.filter();
  }

  /** Clears the filters, and sets those that are given. */
  showOnly({ status, mark, question }) {
    for (const control of document.querySelectorAll("#filters select, #search")) control.value = "";
    if (status) find("#filter-status").value = report.words.status[status];
    if (mark) find("#filter-mark").value = mark;
    this.question = question;
    Object.assign(find("#filter-question"), { hidden: !question, textContent: question ? `✕ ${question.text}` : "" });
    for (const button of document.querySelectorAll(".question")) button.ariaPressed = questions[button.dataset.question] === question;
    this.filter();
  }

  /** Minor contacts are listed when they are asked for: by their mark, a search or a question. */
  filter() {
    const { question } = this, words = find("#search").value.toLowerCase().split(/\s+/).filter(Boolean);
    const chosen = Object.entries(FILTERS).map(([name, valuesOf]) => [find(`#filter-${name}`).value, valuesOf]).filter(([value]) => value);
    const minor = find("#filter-mark").value === "minor", unfolded = minor || words.length > 0 || question;
    this.listed = joints.filter((joint) => (unfolded || !joint.folded || joint === this.selected) && (!question || question.joints.has(joint))
      && chosen.every(([value, valuesOf]) => valuesOf(joint).includes(value)) && words.every((word) => searchText(joint).includes(word)));
    this.arrange(0);
    this.onFilter(this.listed, { whole: !unfolded && !chosen.length, question, storey: find("#filter-storey").value });
  }

  sortBy(order) {
    this.descending = order === this.order ? !this.descending : order === "utilisation";
    this.order = order;
    this.arrange(0);
  }

  /** `listed` is worst first, so a group is always led by its worst joint. */
  arrange(page) {
    const compare = (a, b) => (this.descending ? -1 : 1) * ORDERS[this.order](a, b);
    const groups = new Map(), grouped = find("#grouped").checked;
    for (const joint of this.listed) {
      const key = grouped ? joint.group : joint.index;
      if (groups.has(key)) groups.get(key).like.push(joint);
      else groups.set(key, { joint, like: [] });
    }
    this.rows = [...groups.values()].sort((a, b) => compare(a.joint, b.joint)).flatMap((row) => (
      this.expanded.has(row.joint.group) ? [row, ...row.like.sort(compare).map((joint) => ({ joint, within: true }))] : row));
    for (const heading of document.querySelectorAll("[data-sort]")) {
      heading.ariaSort = heading.dataset.sort !== this.order ? null : this.descending ? "descending" : "ascending";
    }
    this.turnTo(page);
  }

  turnTo(page) {
    if (page !== this.page || !this.selected) find("#list").scrollTop = 0;
    this.page = page;
    this.draw(page * PAGE_ROWS, PAGE_ROWS);
  }

  draw(first, size) {
    const shown = this.rows.slice(first, first + size), last = first + shown.length;
    find("#joints tbody").replaceChildren(...shown.map((row) => this.rowElement(row)));
    find("#range").textContent = `${count(this.listed.length)} of ${count(joints.length)} joints`
      + (last ? ` · rows ${count(first + 1)} to ${count(last)} of ${count(this.rows.length)}` : "");
    find("#page-back").disabled = first === 0;
    find("#page-next").disabled = last === this.rows.length;
  }

  rowElement({ joint, like = [], within }) {
    const cell = (name, text, ...more) => html("td", { class: `${name}-cell`, title: text }, text, more);
    const bar = joint.ratio && html("span", { class: "bar", style: `--share: ${100 * joint.utilisation}%` });
    const more = like.length > 0 && html("button", {
      class: "more", "aria-expanded": this.expanded.has(joint.group), title: "List the like joints. This one is the worst.",
      onclick: (event) => { event.stopPropagation(); this.toggle(joint.group); },
    }, `+${count(like.length)} like`);
    return html("tr", {
      "data-joint": joint.id, "data-status": joint.status, "aria-selected": joint === this.selected, tabindex: 0,
      class: within ? "within" : null, onclick: () => this.onOpen(joint),
    },
    cell("status", "", html("span", { class: "status" }, report.words.status[joint.status])),
    cell("utilisation", joint.ratio, bar), cell("id", joint.id, more),
    cell("kind", report.words.kind[joint.kind], markChips(joint)),
    nameCell("supported", joint.supported.label), nameCell("host", joint.host.label),
    cell("storey", joint.storey), cell("finding", joint.finding));
  }

  toggle(group) {
    const scrolled = find("#list").scrollTop;
    if (!this.expanded.delete(group)) this.expanded.add(group);
    this.arrange(this.page);
    find("#list").scrollTop = scrolled;
  }

  positionOf(joint) {
    return this.rows.findIndex((row) => row.joint === joint);
  }

  /** Brings a joint's row into sight, whatever hides it: a filter, a closed group or the page. */
  select(joint) {
    this.selected = joint;
    if (joint && !this.listed.includes(joint)) this.showOnly({});
    if (joint && this.positionOf(joint) < 0) this.toggle(joint.group);
    if (!joint) return this.draw(this.page * PAGE_ROWS, PAGE_ROWS);
    this.turnTo(Math.floor(this.positionOf(joint) / PAGE_ROWS));
    const list = find("#list"), row = find('#joints [aria-selected="true"]');
    list.scrollTop = clamp(list.scrollTop, row.offsetTop + 2 * row.offsetHeight - list.clientHeight, row.offsetTop - 2 * row.offsetHeight);
  }
}
