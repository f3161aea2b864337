// The form for an objective: only the fields that its summary needs, each in its own unit.

import "./editing.js";
import { deriveRun } from "./actions.js";
import { refresh } from "./address.js";
import { clearProblems, flag } from "./forms.js";
import { report } from "./server.js";

const units = JSON.parse(document.getElementById("editor")?.dataset.units ?? "{}");

/** A field that is put away is not sent, but keeps what was typed in case it is wanted again. */
function offer(field, wanted) {
  field.disabled = !wanted;
  field.closest(".field").hidden = !wanted;
}

function arrangeThreshold(fields, quantity) {
  const wanted = fields.summary.value.startsWith("share_");
  const of = fields["threshold.of"];
  for (const option of of.options) {
    option.hidden = option.disabled = option.value !== "" && !quantity.points.includes(option.value);
  }
  if (of.selectedOptions[0].disabled) of.value = "";
  of.options[0].textContent = quantity.own.name;
  fields.threshold.dataset.scale = quantity.own.scale;
  offer(of, wanted);
  offer(fields.threshold, wanted && !of.value);
  offer(fields["threshold.times"], wanted && of.value);
}

function arrange(form) {
  const fields = form.elements;
  const summary = fields.summary.value;
  // The green quadrant is of the stock and of fishing together, and is named by the second.
  const kobe = summary === "kobe_green";
  if (kobe) fields.quantity.value = form.dataset.kobe;
  fields.quantity.closest(".field").hidden = kobe;
  const quantity = units[fields.quantity.value];
  const unit = quantity.summaries[summary];
  offer(fields.fishery, quantity.by_fishery);
  arrangeThreshold(fields, quantity);
  const tolerance = form.querySelector("[data-tolerance]");
  tolerance.hidden = !summary.startsWith("decline_");
  for (const field of tolerance.querySelectorAll("input")) field.disabled = tolerance.hidden;
  // A chance of decline is a mean by its nature. A file that says otherwise still has its say.
  fields.over_replicates.closest(".field").hidden =
    summary.startsWith("decline") && fields.over_replicates.value === "mean";
  for (const field of form.querySelectorAll("[data-result]")) {
    field.dataset.scale = unit.scale;
    [field.min, field.max] = unit.chance ? [0, 100] : ["", ""];
    field.parentElement.querySelector(".unit").textContent = unit.name;
  }
  fields.required.required = fields.minimum_standard.checked;
  const ends = [fields["scale.0"], fields["scale.1"]];
  for (const end of ends) end.required = ends.some((each) => each.value);
}

function arrangeAll() {
  for (const form of document.querySelectorAll("[data-objective]")) arrange(form);
}

document.addEventListener("input", ({ target }) => {
  const form = target.closest("[data-objective]");
  if (!form) return;
  if (target.name === "summary" && /^(share|decline|kobe)/.test(target.value))
    form.elements.over_replicates.value = "mean";
  // The two inputs for a level take turns in one place, so they read as one.
  if (target.name === "threshold") form.elements["threshold.times"].value = target.value;
  if (target.name === "threshold.times") form.elements.threshold.value = target.value;
  if (target.ariaInvalid) clearProblems(form);
  arrange(form);
});

// The browser's own word on a year out of range is a passing bubble that does not say why.
document.addEventListener(
  "invalid",
  (event) => {
    const field = event.target;
    if (!field.dataset.outside) return;
    event.preventDefault();
    field.closest(".field").querySelector(".problem")?.remove();
    flag(field.form, field, field.dataset.outside);
    field.form.querySelector(":is(input, select):invalid").focus();
  },
  true,
);

document.addEventListener("sent", async (event) => {
  if (!event.target.closest("#editor")) return;
  event.preventDefault();
  try {
    await deriveRun({ from_study: ["objectives"] });
  } catch (error) {
    await refresh(); // the change itself was saved
    report(error);
  }
});

document.addEventListener("viewshown", arrangeAll);
addEventListener("pageshow", arrangeAll);
arrangeAll();
