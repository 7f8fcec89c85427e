import { byId, element, request, showError } from "./common.js";
import { send, sent } from "./form.js";

const STATUS_LABELS = { fail: "fail", not_checked: "not checked", no_load: "no load", pass: "pass" };
const FILE_LABELS = [
  [/\.checked\.ifc$/, "Annotated IFC"],
  [/^report\.html$/, "Report"],
  [/^joints\.csv$/, "Joints CSV"],
  [/^issues\.bcf$/, "BCF issues"],
  [/^results\.json$/, "Results JSON"],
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
let visit = 0;

function chips(job) {
  const chip = (kind, text) => element("span", { className: `chip ${kind}` }, text);
  if (job.state !== "done") return [chip(job.state, job.state === "failed" ? "could not be checked" : job.state)];
  const found = Object.entries(STATUS_LABELS).filter(([status]) => job.counts[status]);
  if (!found.length) return [chip("not_checked", "no joints found")];
  return found.map(([status, label]) => chip(status, `${job.counts[status]} ${label}`));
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
  const hint = job.error?.includes("--material") ? "\n\nOn this page, go back to Inputs and press Add a material." : "";
  showError("job-error", (job.error ?? "") + hint);
  if (job.state === "done") showOutputs(job);
  return isOpen(job);
}

function showOutputs(job) {
  const archive = `${jobRoute(job.id)}/archive`;
  const links = FILE_LABELS.flatMap(([pattern, label]) =>
    job.files
      .filter((name) => pattern.test(name))
      .map((name) => element("a", { href: fileRoute(job, name), download: name, title: name }, label)),
  );
  const parts = job.files.filter((name) => name.startsWith("parts/")).length;
  if (parts) links.push(element("a", { href: archive, download: "" }, `${parts} part files (zip)`));
  const report = fileRoute(job, "report.html");
  byId("files").replaceChildren("Download:", ...links);
  byId("archive").href = archive;
  byId("own-tab").href = report;
  byId("files").hidden = byId("archive").hidden = byId("own-tab").hidden = false;
  byId("fabricate").hidden = !sent.has(job.id) || sent.get(job.id).has("fabricate");
  byId("report-place").replaceChildren(element("iframe", { id: "report", title: "Report", src: report }));
}

// Shows the view that the address names, and keeps it fresh while a job in it is open.
async function navigate() {
  const thisVisit = ++visit;
  const id = jobId();
  document.title = "bimjoint";
  byId("home").hidden = Boolean(id);
  byId("job").hidden = !id;
  delete byId("job").dataset.state;
  for (const part of byId("job").querySelectorAll(".actions > *, #files, #waiting, #job-error")) part.hidden = true;
  for (const part of ["job-model", "counts", "report-place"]) byId(part).replaceChildren();
  for (let again = true; again && visit === thisVisit; ) {
    try {
      const answer = await request("GET", id ? jobRoute(id) : "v1/jobs");
      if (visit === thisVisit) again = id ? showJob(answer) : showRecent(answer);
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
  for (const [name, value] of sent.get(jobId())) data.append(name, value);
  data.append("fabricate", "true");
  return send(data, byId("fabricate"));
});
window.onhashchange = navigate;
navigate();
