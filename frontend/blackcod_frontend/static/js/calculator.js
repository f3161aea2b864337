// A calculator's form. It raises `found` once the results are shown, with the finding as its detail.

import { showFinding } from "./findings.js";
import { clearProblems, documentOf, showProblems } from "./forms.js";
import { request } from "./server.js";
import { uploadsIn } from "./uploads.js";

const form = document.getElementById("calculator");
const [holder, stale, madeUp] = ["finding", "stale", "made-up"].map((id) => document.getElementById(id));
const working = form.querySelector(".working");
let edits = 0;

/** What is not a number stays text, for the server to refuse. */
function listIn(field) {
  const items = field.value.split(";").map((item) => item.trim());
  const isFrench = document.documentElement.lang === "fr";
  return items.filter(Boolean).map((item) => {
    const number = Number(isFrench ? item.replace(",", ".") : item);
    return field.dataset.list === "number" && Number.isFinite(number) ? number : item;
  });
}

async function optionsIn() {
  const options = documentOf(form);
  for (const field of form.querySelectorAll("[data-list]")) if (field.value) options[field.name] = listIn(field);
  for (const field of form.querySelectorAll("[type=file]")) {
    const uploads = await uploadsIn(field);
    if (uploads.length) options[field.name] = field.multiple ? uploads : uploads[0];
  }
  return options;
}

function fill(name, value) {
  const field = form.elements.namedItem(name);
  if (!field) {
    for (const [position, part] of value.entries()) fill(`${name}.${position}`, part);
  } else if (field.type === "file") {
    const chosen = new DataTransfer();
    for (const file of [value].flat()) chosen.items.add(new File([file.text], file.name));
    field.files = chosen.files;
  } else if (field.type === "checkbox") {
    field.checked = value;
  } else {
    field.value = "json" in field.dataset ? JSON.stringify(value) : [value].flat().join("; ");
  }
}

async function calculate(isExample) {
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  working.textContent = working.dataset.working;
  const editsBefore = edits;
  try {
    const address = `${location.pathname}?lang=${document.documentElement.lang}`;
    const { html, finding } = await request(address, { method: "POST", body: await optionsIn() });
    clearProblems(form);
    stale.hidden = edits === editsBefore;
    madeUp.hidden = !isExample;
    await showFinding(holder, html);
    holder.focus({ preventScroll: true });
    holder.firstElementChild.scrollIntoView({ block: "nearest" });
    form.dispatchEvent(new CustomEvent("found", { detail: finding, bubbles: true }));
  } catch (error) {
    // Old results under new inputs would mislead.
    clearResults();
    // A list is one field, so the problem of any of its items belongs beside it.
    for (const problem of error.problems ?? []) {
      const [name] = problem.field.split("[");
      if (form.elements.namedItem(name)) problem.field = name;
    }
    showProblems(form, error);
    for (const fold of form.querySelectorAll("details:has(.problem)")) fold.open = true;
  } finally {
    form.ariaBusy = null;
    working.textContent = "";
  }
}

function clearResults() {
  stale.hidden = madeUp.hidden = true;
  showFinding(holder);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  calculate(false);
});
form.addEventListener("input", () => {
  edits += 1;
  stale.hidden = !holder.firstElementChild;
});
form.addEventListener("reset", () => {
  edits += 1;
  clearProblems(form);
  clearResults();
});
document.getElementById("example").addEventListener("click", () => {
  if (form.ariaBusy) return;
  form.reset();
  for (const [name, value] of Object.entries(JSON.parse(form.dataset.example))) fill(name, value);
  calculate(true);
});
