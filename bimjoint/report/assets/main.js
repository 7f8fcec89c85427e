// Links the verdict, the 3D view, the table and the sheet.

const PRINTED_SHEETS = 200;

class Explorer {
  constructor() {
    find("#explorer").hidden = false;
    this.view = new FrameView(find("#view"), (joint) => this.open(joint));
    this.table = new JointTable((joint) => this.open(joint), (listed, scope) => this.view.show(listed, scope));
    for (const row of document.querySelectorAll("#worst tr, #failing-supports tr, #members tr")) row.onclick = () => this.open(placesById.get(row.dataset.joint));
    for (const button of document.querySelectorAll(".counts button")) button.onclick = () => this.list({ status: button.dataset.status });
    for (const button of document.querySelectorAll(".question")) {
      const question = questions[button.dataset.question];
      button.onclick = () => (question.joints.size
        ? this.list(question === this.table.question ? {} : { question }) : this.open(placesById.get(question.supports[0]) ?? question.unverified[0].span));
    }
    find("#list-minor")?.addEventListener("click", () => this.list({ mark: "minor" }));
    find("#sheet-close").onclick = () => this.close();
    find("#sheet-back").onclick = () => this.step(-1);
    find("#sheet-next").onclick = () => this.step(1);
    find("#sheet-print").onclick = () => print();
    find("#print-sheets").onclick = () => this.printSheets();
    addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.close();
      if (event.key === "Enter" && event.target.matches("tr")) event.target.click();
    });
    addEventListener("hashchange", () => this.followLink());
    addEventListener("beforeprint", () => this.table.draw(0, PRINTED_ROWS));
    addEventListener("afterprint", () => this.table.turnTo(this.table.page));
  }

  list(filters) {
    this.table.showOnly(filters);
    find("#explorer").scrollIntoView();
  }

  /** report.html#J-0123456789 opens that joint, and likewise a support. */
  async followLink() {
    const place = placesById.get(location.hash.slice(1));
    if (place) await this.open(place);
  }

  async open(place) {
    this.wanted = place;
    const carried = place.member ?? members[(await loadSheet(place)).carried];
    const content = await (place.isSupport ? supportSheet(place) : place.isMember ? memberSheet(place) : sheetElement(place));
    if (this.wanted !== place) return;
    // So that the browser's Back returns here from a link on this sheet.
    history.replaceState(null, "", `#${place.id}`);
    const sheet = find("#sheet");
    find("#sheet-body").replaceChildren(content);
    sheet.dataset.joint = place.id;
    sheet.hidden = false;
    sheet.scrollTop = 0;
    document.body.classList.add("reading");
    find("#explorer").scrollIntoView();
    this.table.select(place.member ? null : place);
    this.view.select(place, carried);
    sheet.focus({ preventScroll: true });
  }

  close() {
    if (find("#sheet").hidden) return;
    find("#sheet").hidden = true;
    delete find("#sheet").dataset.joint;
    document.body.classList.remove("reading");
    find("#explorer").scrollIntoView();
    find('#joints [aria-selected="true"]')?.focus({ preventScroll: true });
    this.wanted = null;
    history.replaceState(null, "", "#");
  }

  step(by) {
    const { table, wanted } = this;
    const peers = wanted?.isMember ? members.flatMap((member) => member.span ?? []) : supports;
    const next = wanted?.member ? peers[peers.indexOf(wanted) + by] : table.rows[table.positionOf(table.selected) + by]?.joint;
    if (next) this.open(next);
  }

  async printSheets() {
    const rows = this.table.rows.slice(0, PRINTED_SHEETS), left = this.table.rows.length - rows.length;
    const sheets = await Promise.all(rows.map(({ joint, like }) => sheetElement(joint, like)));
    const cutShort = `These are the first ${PRINTED_SHEETS} sheets; ${count(left)} more are not printed. Filter the table to print them.`;
    const schedule = plainTable(["Joint", "Kind", "Supported → host", "Like it ", "Utilisation ", "Status"], rows.map(({ joint, like = [] }) => [
      joint.id, report.words.kind[joint.kind], [`${joint.supported.label} → ${joint.host.label}`, markChips(joint)],
      like.length, joint.ratio, report.words.status[joint.status]]));
    const covered = total(rows.map(({ like = [] }) => 1 + like.length));
    const title = html("h3", {}, `Schedule of joints: ${count(covered)} of the model's ${count(joints.length)}`);
    find("#printed-rows").replaceChildren(...(left ? [notice("not_checked", cutShort)] : []), title, schedule, ...sheets);
    document.body.classList.add("printing");
    addEventListener("afterprint", () => document.body.classList.remove("printing"), { once: true });
    print();
  }
}

addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((folded) => (folded.open = true)));

async function start() {
  if (members.length) {
    await Promise.all([loadMeshes(), loadSupportsAndDecks()]);
    const explorer = new Explorer();
    window.bimjoint = { screenPoint: (id) => explorer.view.screenPoint(placesById.get(id)) };
    await explorer.followLink();
    listenToHost(explorer);
  }
  document.body.dataset.ready = "";
}

start();
