// What the report does inside the service's page. It only shows and tells: that page makes every change.

const VIEW_CONTROLS = "#filters input, #filters select, #layers input, #layers select";
const tell = (type, more) => parent.postMessage({ type, ...more }, "*");

class HostedReport {
  constructor(explorer) {
    this.explorer = explorer;
    const sheet = find("#sheet");
    new MutationObserver(() => tell("opened", { place: sheet.dataset.joint ?? null })).observe(sheet, { attributeFilter: ["data-joint"] });
  }

  /** All that the next revision of this report needs, to look as this one does. */
  state() {
    const { view, table } = this.explorer, { target, pixelsPerMm, azimuth, elevation } = view.camera;
    const controls = [...document.querySelectorAll(VIEW_CONTROLS)].map(({ id, value, checked }) => ({ id, value, checked }));
    const top = find("#explorer").getBoundingClientRect().top;
    tell("state", { state: {
      controls, camera: { target, pixelsPerMm, azimuth, elevation }, framed: view.framed,
      place: find("#sheet").dataset.joint, order: table.order, descending: table.descending, page: table.page,
      question: table.question && { fix: table.question.fix, joints: [...table.question.joints].map(({ id }) => id) },
      expanded: joints.filter((joint) => table.expanded.has(joint.group)).map(({ id }) => id),
      unfolded: [...document.querySelectorAll("section details[open]")].map((one) => one.closest("section").id),
      scrolled: { page: scrollY, explorer: top < innerHeight / 2 ? top : null, list: find("#list").scrollTop, sheet: find("#sheet").scrollTop },
    } });
  }

  async restore({ state }) {
    const { view, table } = this.explorer, { camera, scrolled } = state;
    if (placesById.has(state.place)) await this.explorer.open(placesById.get(state.place));
    table.showOnly({ question: state.question && questions.find(({ fix, joints: own }) => (
      fix === state.question.fix && state.question.joints.some((id) => own.has(placesById.get(id))))) });
    for (const { id, value, checked } of state.controls) {
      const control = document.getElementById(id);
      // A filter stays although nothing passes it any more, as when the last failing joint is cured.
      if (control.matches("#filters select") && ![...control.options].some((option) => option.value === value)) control.add(new Option(value, value));
      Object.assign(control, { value, checked });
      if (control.selectedIndex < 0) control.value = "";
    }
    Object.assign(table, { order: state.order, descending: state.descending });
    table.expanded = new Set(state.expanded.map((id) => placesById.get(id)?.group));
    table.filter();
    table.turnTo(clamp(state.page, 0, Math.max(0, Math.ceil(table.rows.length / PAGE_ROWS) - 1)));
    view.camera.look(camera.azimuth, camera.elevation);
    Object.assign(view.camera, { target: camera.target, pixelsPerMm: camera.pixelsPerMm });
    // A camera that follows the listed members would jump when one of them is cured.
    view.framed = Boolean(state.framed && view.scope?.whole);
    for (const id of state.unfolded) document.getElementById(id)?.querySelector("details")?.setAttribute("open", "");
    scrollTo(0, scrolled.explorer == null ? scrolled.page : scrollY + find("#explorer").getBoundingClientRect().top - scrolled.explorer);
    find("#list").scrollTop = scrolled.list;
    find("#sheet").scrollTop = scrolled.sheet;
    if (view.renderer) view.refresh();
    tell("restored");
  }

  /** `titles` has a list for each question, in the report's own order. */
  answers({ titles }) {
    for (const old of document.querySelectorAll("#questions .actions")) old.remove();
    for (const row of document.querySelectorAll(".question")) {
      const question = +row.dataset.question;
      row.after(actionButtons(titles[question] ?? [], (offer) => tell("answer", { question, offer })));
    }
  }

  actions({ place, titles }) {
    if (place !== find("#sheet").dataset.joint) return;
    find("#sheet .actions")?.remove();
    find("#sheet .title").after(actionButtons(titles, (offer) => tell("act", { offer })));
  }

  trial({ place, tried }) {
    find("#sheet .trial")?.remove();
    if (!tried || place !== find("#sheet").dataset.joint) return;
    const outcome = { pass: "would pass", fail: "would fail" }[tried.status] ?? "would have no verdict";
    (find("#sheet .actions") ?? find("#sheet .title")).after(html("section", { class: "trial", "data-trial": tried.status },
      html("p", { class: "kicker" }, "Trial · not the modelled joint"),
      html("h2", {}, `With these sizes it ${outcome}`, tried.utilisation != null && `, at ${ratio(tried.utilisation)}`),
      bullets(tried.changes),
      html("p", { class: "quiet" }, "The forces and the wood around it are the model's, and the members' own checks are not repeated. The verdict above stands until the model is changed."),
      tried.reasons.map((reason) => notice(tried.status, reason)),
      html("details", {}, html("summary", {}, "The trial's checks"), tried.checks.map((check) => checkBlock(check, check.id === tried.governing_check)))));
    find("#sheet").scrollTop = 0;
  }

  /** Marks what a change would apply to, and leaves the filters alone. */
  highlight({ joints: ids = [], members: guids = [], reveal }) {
    const { view } = this.explorer, wanted = new Set(guids);
    if (!view.renderer) return;
    view.show(view.listed, view.scope);
    const own = ids.flatMap((id) => placesById.get(id) ?? []);
    if (own.length) view.renderer.setJoints("asked", own);
    if (own.length || wanted.size) view.renderer.setMembers("roots", [...members.filter(({ guid }) => wanted.has(guid)), ...own.map((joint) => joint.supported)]);
    if (reveal) find("#explorer").scrollIntoView();
  }

  show({ place }) {
    if (placesById.has(place)) this.explorer.open(placesById.get(place));
  }
}

const actionButtons = (titles, onChoose) => html("div", { class: "actions" },
  titles.map((title, at) => html("button", { onclick: () => onChoose(at) }, title)));

function listenToHost(explorer) {
  if (parent === window) return;
  let hosted;
  addEventListener("message", ({ source, data }) => {
    if (source !== parent || !["state", "restore", "answers", "actions", "trial", "highlight", "show"].includes(data?.type)) return;
    (hosted ??= new HostedReport(explorer))[data.type](data);
  });
  tell("ready");
}
