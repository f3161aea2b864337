// Forms that are sent to the API as JSON: <form data-send="POST /api/v1/...">.
//
// A field's name is its path in the document, such as `rule.lower` or `years.0`. Blank fields are left out.
// `data-scale` divides a number, and `data-json` marks a value that is JSON already.
// A form that is refused keeps all that was typed. One that is accepted raises `sent`, with the reply as its
// detail; unless that is cancelled, the form is cleared and the page is fetched again.

import { refresh } from "./address.js";
import { messageOf, request } from "./server.js";

const AUTHOR = "blackcod.author";

function contentOf(field) {
  if (field.type === "checkbox") return field.checked;
  if (field.value === "" || (field.type === "radio" && !field.checked)) return undefined;
  if ("json" in field.dataset) return JSON.parse(field.value);
  if (!["number", "range"].includes(field.type)) return field.value;
  // Through decimal digits, so that 5.5 / 100 is 0.055 and not its neighbour.
  return Number((field.valueAsNumber / (field.dataset.scale ?? 1)).toPrecision(15));
}

export function documentOf(form) {
  const whole = Object.create(null);
  for (const field of form.elements) {
    const content = field.name && !field.matches(":disabled") ? contentOf(field) : undefined;
    if (content === undefined) continue;
    // `data-key` is a last step that may itself hold dots, such as a user's own name for something.
    const path = [...field.name.split("."), ...("key" in field.dataset ? [field.dataset.key] : [])];
    const last = path.pop();
    let holder = whole;
    for (const [position, key] of path.entries()) {
      const next = path[position + 1] ?? ("key" in field.dataset ? "" : last);
      holder[key] ??= /^\d+$/.test(next) ? [] : Object.create(null);
      holder = holder[key];
    }
    holder[last] = content;
  }
  return whole;
}

export function clearProblems(form) {
  for (const note of form.querySelectorAll(".problem")) note.remove();
  for (const field of form.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
}

export function flag(form, field, message) {
  const note = Object.assign(document.createElement("p"), {
    className: "problem",
    role: "alert",
    textContent: message,
  });
  field?.setAttribute("aria-invalid", "true");
  (field?.closest(".field") ?? form).append(note);
}

/** Put each problem beside its field, and any other at the foot of the form. */
export function showProblems(form, error) {
  clearProblems(form);
  if (!error.problems?.length) flag(form, null, messageOf(error));
  for (const problem of error.problems ?? []) {
    const path = `.${problem.field.replaceAll(/\[(\d+)\]/g, ".$1")}`;
    const visible = [...form.elements].filter((each) => each.name && each.type !== "hidden" && !each.disabled);
    const names = visible.map((each) => [each, `.${each.name}${"key" in each.dataset ? `.${each.dataset.key}` : ""}`]);
    const [field] =
      names.find(([, name]) => path.endsWith(name)) ??
      names.find(([, name]) => path.endsWith(name.slice(0, name.lastIndexOf(".")) || name)) ??
      [];
    flag(form, field, field || !problem.field ? problem.message : `${problem.field}: ${problem.message}`);
  }
}

function fillAuthors() {
  for (const field of document.querySelectorAll("[data-author]")) field.value ||= localStorage.getItem(AUTHOR) ?? "";
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.dataset.send) return;
  event.preventDefault();
  if (form.ariaBusy || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  const [method, address] = form.dataset.send.split(" ");
  form.ariaBusy = "true";
  try {
    const reply = await request(address, { method, body: method === "DELETE" ? undefined : documentOf(form) });
    clearProblems(form);
    const author = form.querySelector("[data-author]");
    if (author) localStorage.setItem(AUTHOR, author.value);
    if (form.dispatchEvent(new CustomEvent("sent", { detail: reply, bubbles: true, cancelable: true }))) {
      form.reset();
      await refresh();
    }
  } catch (error) {
    showProblems(form, error);
    form.dispatchEvent(new CustomEvent("refused", { detail: error, bubbles: true }));
  } finally {
    form.ariaBusy = null;
  }
});

document.addEventListener("viewshown", fillAuthors);
fillAuthors();
