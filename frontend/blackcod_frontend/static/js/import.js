// Adding a study: a template to download, and files that are shown as understood before they are saved.

import { showFinding } from "./findings.js";
import { clearProblems, documentOf, flag, showProblems } from "./forms.js";
import { messageOf, Refusal, request } from "./server.js";
import { uploadsIn } from "./uploads.js";

const [template, upload, holder] = ["template", "upload", "finding"].map((id) => document.getElementById(id));
const working = upload.querySelector(".working");
const language = document.documentElement.lang;
// What the preview is of. This is saved, whatever has happened to the files since.
let shown = null;
let edits = 0;

function namesIn(text) {
  return text.split(",").flatMap((name) => name.trim() || []);
}

/** Run `work` in place of the form's own submission, one at a time. */
async function submit(event, work, show = showProblems) {
  const form = event.target;
  event.preventDefault();
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  clearProblems(form);
  await work().catch((error) => show(form, error));
  form.ariaBusy = null;
}

/** A problem in a file is told whole, since only that names the file. */
function showFileProblems(form, error) {
  if (error.problems?.some(({ field }) => field.startsWith("options."))) showProblems(form, error);
  else flag(form, null, messageOf(error));
  for (const fold of form.querySelectorAll("details:has(.problem)")) fold.open = true;
}

async function downloadTemplate() {
  const { gears, indices = "", ...rest } = documentOf(template);
  const query = new URLSearchParams(rest);
  for (const name of namesIn(gears)) query.append("gears", name);
  for (const name of indices.trim() ? namesIn(indices) : [""]) query.append("indices", name);
  const reply = await fetch(`/api/v1/study-template?${query}`);
  if (!reply.ok) throw new Refusal(reply.status, await reply.json());
  const href = URL.createObjectURL(await reply.blob());
  Object.assign(document.createElement("a"), { href, download: `${rest.name}.${rest.format}` }).click();
}

async function readFiles() {
  const [editsBefore, { options = {} }] = [edits, documentOf(upload)];
  if (options.gear_names) options.gear_names = namesIn(options.gear_names);
  if (options.columns) {
    const pairs = namesIn(options.columns).map((pair) => `${pair}=`.split("=").map((part) => part.trim()));
    options.columns = Object.fromEntries(pairs);
  }
  await showFinding(holder);
  working.textContent = working.dataset.working;
  try {
    const body = { files: await uploadsIn(upload.elements.files), options };
    const { html, existing } = await request(`${location.pathname}?lang=${language}`, { method: "POST", body });
    if (edits !== editsBefore) return;
    shown = { body, existing };
    await showFinding(holder, html);
    holder.focus({ preventScroll: true });
    holder.scrollIntoView();
  } finally {
    working.textContent = "";
  }
}

async function save(name) {
  const [{ body, existing }, path] = [shown, `/studies/${encodeURIComponent(name)}`];
  if (existing) await request(`/api/v1${path}`, { method: "PUT", body: { ...body, revision: existing.revision } });
  else await request("/api/v1/studies", { method: "POST", body });
  location.assign(language === "en" ? path : `${path}?lang=${language}`);
}

template.addEventListener("submit", (event) => submit(event, downloadTemplate));
upload.addEventListener("submit", (event) => submit(event, readFiles, showFileProblems));
holder.addEventListener("submit", (event) => submit(event, () => save(event.target.dataset.study), showFileProblems));
upload.addEventListener("input", () => {
  // An old preview under new files would mislead.
  edits += 1;
  showFinding(holder);
});
