import { byId, element, request, showError } from "./common.js";

const form = byId("form");
const MEGABYTE = 2 ** 20;
const SCANNED_BYTES = 50 * MEGABYTE;
const DROP_FIELDS = { ifc: "model", ifczip: "model", csv: "loads", xlsx: "loads", toml: "project" };

export async function send(data, button) {
  const label = button.textContent;
  button.disabled = true;
  try {
    const job = await request("POST", "v1/jobs", data, (share) => {
      button.textContent = `Uploading ${Math.round(share * 100)}%`;
    });
    location.hash = job.id;
  } finally {
    button.disabled = false;
    button.textContent = label;
  }
}

async function readForm() {
  if (!byId("model").files.length) throw new Error("Choose an IFC model first.");
  if (byId("own-rules").selected && !ownPack().files.length) throw new Error("Choose your rule pack's file.");
  const data = new FormData();
  let bytes = 0;
  for (const [name, value] of new FormData(form)) {
    if (value instanceof File ? !value.name : !value.trim()) continue;
    if (value instanceof File) await requireUnchanged(value);
    bytes += value.size ?? 0;
    data.append(name, value);
  }
  if (bytes > form.dataset.maxMb * MEGABYTE) throw new Error(`The files exceed the limit of ${form.dataset.maxMb} MB.`);
  for (const row of byId("materials").children) {
    const [name, grade] = [...row.querySelectorAll("input")].map((input) => input.value.trim());
    if (name && grade) data.append("material", `${name}=${grade}`);
    else if (name || grade) throw new Error("Each material needs both a name and a grade.");
  }
  return data;
}

// Browsers refuse to read a file that was saved again after it was chosen, and report that as a network error.
async function requireUnchanged(file) {
  try {
    await file.slice(0, 1).arrayBuffer();
  } catch {
    throw new Error(`${file.name} has changed since it was chosen. Choose it again.`);
  }
}

const ownPack = () => byId("own-pack").querySelector("input");

function addMaterial() {
  const row = byId("material-row").content.firstElementChild.cloneNode(true);
  row.querySelector("button").onclick = () => row.remove();
  byId("materials").append(row);
  row.querySelector("input").focus();
}

async function showModel() {
  const [file] = byId("model").files;
  byId("drop").classList.toggle("chosen", Boolean(file));
  byId("model-name").textContent = file?.name ?? "Drop an IFC model here, or choose one";
  byId("model-hint").textContent = file ? `${(file.size / MEGABYTE).toFixed(2)} MB` : ".ifc or .ifczip";
  showError("form-error");
  const names = file ? materialNames(await file.slice(0, SCANNED_BYTES).text()) : [];
  byId("material-names").replaceChildren(...["*", ...names].map((value) => element("option", { value })));
}

// Suggestions only: the service does its own reading of the model.
function materialNames(step) {
  const character = (hex) => String.fromCharCode(parseInt(hex, 16));
  const names = [...step.matchAll(/=\s*IFCMATERIAL\s*\(\s*'((?:[^']|'')+)'/gi)].map(([, name]) =>
    name
      .replaceAll("''", "'")
      .replace(/\\X2\\([0-9A-F]+)\\X0\\/gi, (_, hex) => hex.replace(/.{4}/g, character))
      .replace(/\\X\\([0-9A-F]{2})/gi, (_, hex) => character(hex))
      .replace(/\\S\\(.)/g, (_, letter) => String.fromCharCode(letter.charCodeAt(0) + 128)),
  );
  return [...new Set(names)].sort();
}

// The model, its load table and its project file can be dropped together, anywhere on the page.
function takeDrop(event) {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  location.hash = "";
  for (const file of event.dataTransfer.files) {
    const field = DROP_FIELDS[file.name.split(".").pop().toLowerCase()];
    if (!field) {
      showError("form-error", `${file.name} is not a model (.ifc, .ifczip), a load table (.csv, .xlsx) or a project file (.toml).`);
      continue;
    }
    const isContext = event.target === form.elements.context && field === "model";
    const isPack = event.target === ownPack() && field === "project";
    const input = isContext || isPack ? event.target : form.elements[field];
    const transfer = new DataTransfer();
    if (isContext) for (const earlier of input.files) transfer.items.add(earlier);
    transfer.items.add(file);
    input.files = transfer.files;
    input.dispatchEvent(new Event("change"));
  }
}

for (const field of form.querySelectorAll(".optional-file")) {
  const [input, remove] = field.querySelectorAll("input, button");
  input.onchange = () => (remove.hidden = !input.files.length);
  remove.onclick = () => {
    input.value = "";
    input.onchange();
  };
  input.onchange();
}
byId("model").onchange = showModel;
byId("add-material").onclick = addMaterial;
byId("rules").onchange = () => {
  byId("own-pack").hidden = ownPack().disabled = !byId("own-rules").selected;
};
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = takeDrop;
form.onsubmit = async (event) => {
  event.preventDefault();
  showError("form-error");
  try {
    await send(await readForm(), byId("submit"));
  } catch (error) {
    showError("form-error", error.message);
    byId("form-error").scrollIntoView({ block: "nearest" });
  }
};

// Some browsers keep the form's values over a reload.
byId("rules").onchange();
if (byId("model").files.length) showModel();
