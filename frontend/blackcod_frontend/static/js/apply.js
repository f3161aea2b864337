// Applying a finding to a stored study, in two steps: what will change, and then the change.

import { clearProblems, showProblems } from "./forms.js";
import { request } from "./server.js";

const part = (id) => document.getElementById(id);
const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
let previewed = null;

async function send(form, route, body) {
  if (form.ariaBusy) return null;
  const study = form.elements.study.value;
  form.ariaBusy = "true";
  part("applied").hidden = true;
  try {
    const reply = await request(`/api/v1/studies/${encodeURIComponent(study)}/${route}`, {
      method: "POST",
      body: { fragment: JSON.parse(form.dataset.fragment), ...body },
    });
    clearProblems(form);
    return form.isConnected && study === form.elements.study.value ? reply : null;
  } catch (error) {
    showProblems(form, error);
    return null;
  } finally {
    form.ariaBusy = null;
  }
}

async function preview(form) {
  part("changes").hidden = true;
  previewed = await send(form, "fragment-previews");
  if (!previewed) return;
  const rows = previewed.changes.map(({ field, before, after }) => {
    const row = made("tr");
    row.append(made("th", { scope: "row", textContent: field }));
    row.append(...[before, after].map((text) => made("td", { textContent: text || "–" })));
    return row;
  });
  form.querySelector("tbody").replaceChildren(...rows);
  const warnings = previewed.warnings.map((text) => made("p", { className: "notice warning", textContent: text }));
  part("change-warnings").replaceChildren(...warnings);
  part("no-changes").hidden = rows.length > 0;
  part("some-changes").hidden = !rows.length;
  part("only-a-copy").hidden = !previewed.from_files;
  form.elements.save_as.required = previewed.from_files;
  part("changes").hidden = false;
  part("changes").focus();
}

async function apply(form) {
  const name = form.elements.save_as.value.trim() || undefined;
  const stored = await send(form, "fragments", { revision: previewed.revision, save_as: name });
  if (!stored) return;
  const address = `/studies/${encodeURIComponent(stored.study)}${location.search}`;
  Object.assign(part("applied").querySelector("a"), { href: address, textContent: stored.study });
  if (name) form.elements.study.add(new Option(stored.study, stored.study, false, true));
  form.elements.save_as.value = "";
  part("changes").hidden = true;
  part("applied").hidden = false;
}

// The form comes and goes with each finding.
document.addEventListener("click", ({ target }) => {
  if (target.id === "preview-changes") preview(target.form);
});
document.addEventListener("change", ({ target }) => {
  if (target.form?.id === "apply" && target.name === "study") part("changes").hidden = true;
});
document.addEventListener("submit", (event) => {
  if (event.target.id !== "apply") return;
  event.preventDefault();
  if (!part("changes").hidden) apply(event.target);
});
