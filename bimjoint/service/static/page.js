import { STATUS_LABELS, byId, element, request, showError } from "./common.js";
import { send } from "./form.js";
import { Workbench } from "./workbench.js";

const ON_REQUEST = ["calculations.pdf", "analysis.xlsx"];
const FILE_LABELS = [
  [/^calculations\.pdf$/, "Calculations PDF"],
  [/\.checked\.ifc$/, "Annotated IFC"],
  [/^report\.html$/, "Report"],
  [/^joints\.csv$/, "Joints CSV"],
  [/^issues\.bcf$/, "BCF issues"],
  [/^results\.json$/, "Results JSON"],
  [/^analysis\.xlsx$/, "Analysis model (SAF)"],
  [/^loads-template\.csv$/, "Load table to fill in"],
  [/\.btlx$/, "BTLx"],
  [/^screws\.csv$/, "Screw list"],
  [/^cutlist\.csv$/, "Cut list"],
  [/^orderlist\.csv$/, "Order list"],
  [/^sheets\.pdf$/, "Shop drawings"],
  [/^assembly\.step$/, "Assembly STEP"],
  [/\.cut\.ifc$/, "Cut IFC"],
];
const isOpen = (job) => job.state === "queued" || job.state === "running";
const jobId = () => location.hash.slice(1);
const jobRoute = (id) => `v1/jobs/${encodeURIComponent(id)}`;
const fileRoute = (job, name) => `${jobRoute(job.id)}/files/${name.split("/").map(encodeURIComponent).join("/")}`;
const workbench = new Workbench(showJob);
let visit = 0;

function chips(job) {
  const chip = (kind, text) => element("span", { className: `chip ${kind}` }, text);
  if (job.state !== "done") return [chip(job.state, job.state === "failed" ? "could not be checked" : job.state)];
  const found = Object.entries(STATUS_LABELS).filter(([status]) => job.counts[status]);
  const joints = found.map(([status, label]) => chip(status, `${job.counts[status]} ${label}`));
  // Joints that all pass must not look like a frame that does.
  const failing = ["member", "support"].map((noun) => [noun, job[`${noun}s`]?.fail]).filter(([, count]) => count)
    .map(([noun, count]) => chip("fail other", count > 1 ? `${count} ${noun}s fail` : `1 ${noun} fails`));
  const open = (job.members?.not_checked ?? 0) + (job.supports?.not_checked ?? 0);
  const unchecked = open ? [Object.assign(chip("not_checked other", `${open} more not checked`), { title: "Members and supports" })] : [];
  return [...(joints.length ? joints : [chip("not_checked", "no joints found")]), ...failing, ...unchecked];
}

function showRecent(jobs) {
  byId("recent").hidden = !jobs.length;
  const time = (job) => new Date(job.created).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  byId("jobs").replaceChildren(
    ...jobs.map((job) =>
      element(
        "li",
        {},
        element("a", { href: `#${job.id}` }, job.model),
        element("span", { className: "counts" }, ...chips(job)),
        element("time", { dateTime: job.created }, time(job)),
      ),
    ),
  );
  return jobs.some(isOpen);
}

function showJob(job) {
  document.title = `${job.model} · bimjoint`;
  byId("job").dataset.state = job.state;
  byId("job-model").textContent = job.model;
  byId("counts").replaceChildren(...chips(job));
  byId("delete").hidden = false;
  byId("delete").textContent = isOpen(job) ? "Cancel" : "Delete";
  byId("waiting").hidden = !isOpen(job);
  byId("stage").textContent = job.stage || (job.ahead ? `queued behind ${job.ahead} more` : "next in the queue");
  if (job.progress) byId("progress").value = job.progress;
  else byId("progress").removeAttribute("value");
  const hint = job.error?.includes("--material") ? "\n\nOn this page, press Give grades." : "";
  showError("job-error", (job.error ?? "") + hint);
  for (const part of ["downloads", "fabricate"]) byId(part).hidden = job.state !== "done";
  if (job.state === "done") showOutputs(job);
  return isOpen(job);
}

/** A file may have yet to be written, which takes a while and can be refused. */
async function fetchFile(event) {
  const { href, download, textContent } = event.currentTarget;
  event.preventDefault();
  workbench.say(`Preparing: ${textContent}…`, "working");
  try {
    const answer = await fetch(href);
    if (!answer.ok) throw new Error((await answer.json()).detail);
    const address = URL.createObjectURL(await answer.blob());
    element("a", { href: address, download }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
    workbench.say("");
  } catch (error) {
    workbench.say(error.message, "bad");
  }
}

function showOutputs(job) {
  const link = (label, href, download) => element("a", { href, download, title: download, onclick: fetchFile }, label);
  const names = [...new Set([...job.files, ...ON_REQUEST])], route = jobRoute(job.id);
  byId("files").replaceChildren(
    element("a", { href: `${route}/project`, download: "" }, "Project file"),
    ...FILE_LABELS.flatMap(([pattern, label]) => names.filter((name) => pattern.test(name)).map((name) => link(label, fileRoute(job, name), name))),
    link("Everything, as a zip", `${route}/archive?everything=true`, `${job.model.replace(/\.[^.]*$/, "")}.bimjoint.zip`),
    element("a", { href: fileRoute(job, "report.html"), target: "_blank" }, "Open the report in a new tab"),
  );
  byId("fabricate").hidden = job.files.includes("fabrication.json");
}

// Shows the view that the address names, and keeps it fresh while a job in it is open.
async function navigate() {
  const thisVisit = ++visit;
  const id = jobId();
  document.title = "bimjoint";
  byId("home").hidden = Boolean(id);
  byId("job").hidden = !id;
  delete byId("job").dataset.state;
  for (const part of byId("job").querySelectorAll(".actions > *, #waiting, #job-error")) part.hidden = true;
  workbench.close();
  for (const part of ["job-model", "counts"]) byId(part).replaceChildren();
  for (let again = true; again && visit === thisVisit; ) {
    try {
      const answer = await request("GET", id ? jobRoute(id) : "v1/jobs");
      if (visit === thisVisit) again = id ? showJob(answer) : showRecent(answer);
      if (visit === thisVisit && id && !again) workbench.open(answer).catch((error) => showError("job-error", error.message));
    } catch (error) {
      again = error.status === 0 || error.status >= 500;
      if (visit !== thisVisit) return;
      byId("waiting").hidden = true;
      showError("job-error", again ? `${error.message} The job is kept; trying again.` : error.message);
    }
    await new Promise((resolve) => setTimeout(resolve, id ? 400 : 2000));
  }
}

const reportingErrors = (action) => () => action().catch((error) => showError("job-error", error.message));

byId("delete").onclick = reportingErrors(async () => {
  // A finished job is deleted by the second click.
  if (byId("delete").textContent === "Delete") {
    byId("delete").textContent = "Delete for good?";
    return;
  }
  visit++;
  await request("DELETE", jobRoute(jobId()));
  location.hash = "";
});
byId("fabricate").onclick = reportingErrors(() => {
  const data = new FormData();
  data.append("revises", jobId());
  data.append("fabricate", "true");
  return send(data, byId("fabricate"));
});
// A click in the report shows here only as a loss of focus.
for (const type of ["click", "blur"]) {
  addEventListener(type, ({ target }) => (byId("downloads").open &&= target === byId("downloads").firstElementChild));
}
// The launcher's service stops once no page calls it.
setInterval(() => request("GET", "healthz").catch((error) => workbench.say(error.message, "bad")), 60_000);
window.onhashchange = navigate;
navigate();
