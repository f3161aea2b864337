// The designer's form: sliders paired with number fields, and the procedure that they describe.

import { clearProblems, documentOf, flag } from "./forms.js";

export const form = document.getElementById("draft");
const MARKING = ["mark-recapture", "tag-returns"];
const byId = (id) => document.getElementById(id);
const numbers = [...form.querySelectorAll("input[type=number]")];
const sliderOf = (field) => field.closest(".dial").querySelector("[type=range]");

/** Move a field's slider to its number. The slider grows to hold it, and a field that may be blank has a last stop. */
function placeSlider(field) {
  if (!field.validity.valid) return;
  const slider = sliderOf(field);
  const [step, value] = [Number(slider.step), field.valueAsNumber || 0];
  const stops = Math.ceil(Math.max(slider.dataset.top, value) / step - 1e-9) + (field.required ? 0 : 1);
  slider.max = Number((stops * step).toPrecision(12));
  slider.value = field.value === "" ? slider.max : value;
  slider.ariaValueText = field.value === "" ? field.placeholder : null;
}

function followSlider(slider) {
  const field = slider.closest(".dial").querySelector("[type=number]");
  const blank = !field.required && slider.valueAsNumber === Number(slider.max);
  field.value = blank ? "" : slider.value;
  slider.ariaValueText = blank ? field.placeholder : null;
}

function enable(path, wanted) {
  for (const field of numbers.filter((each) => each.name.startsWith(path))) {
    field.disabled = !wanted;
    sliderOf(field).disabled = !wanted;
  }
}

function followSwitches() {
  enable("rule.max_harvest_rate", !byId("rate-estimated").checked);
  enable("rule.phase_in.start_rate", form.elements["rule.phase_in.years"].valueAsNumber !== 0);
  enable("size_limit", byId("size-rule").value === "length");
  const capped = form.elements["release_cap.tonnes"].value !== "";
  for (const path of ["release_cap.years", "release_cap.shares"]) enable(path, capped);
  enable("assessment.u_msy_prior", byId("u-msy-prior").checked);
  enable("assessment.msy_prior", byId("msy-prior").checked);
  enable("assessment.spr", byId("rate-estimated").checked);
  for (const part of form.querySelectorAll("[data-methods]")) {
    part.hidden = part.disabled = !part.dataset.methods.split(" ").includes(byId("method").value);
  }
}

/** Set every control. `dials` are by path, and `switches` by id. */
export function fill({ dials, switches }) {
  for (const [id, value] of Object.entries(switches))
    byId(id)[typeof value === "boolean" ? "checked" : "value"] = value;
  for (const field of numbers) {
    field.value = dials[field.name] ?? "";
    // A procedure from a file may be finer than the form would ask for, and must still open.
    if (field.validity.rangeUnderflow) field.min = field.value;
    if (field.validity.rangeOverflow) field.max = field.value;
    placeSlider(field);
  }
  followSwitches();
  clearProblems(form);
}

/** Keep the other controls in step with one that was changed. */
export function follow(control) {
  if (control.type === "range") followSlider(control);
  if (control.type === "number") placeSlider(control);
  // Whoever chooses a method that marks fish expects the rate that goes with it.
  if (control.id === "method" && MARKING.includes(control.value)) byId("rate-estimated").checked = true;
  followSwitches();
}

/** A flag in a folded part of the form would not be seen. */
export function unfoldProblems() {
  for (const field of form.querySelectorAll("details [aria-invalid]")) field.closest("details").open = true;
}

function isJson(text) {
  try {
    JSON.parse(text || "{}");
    return true;
  } catch {
    return false;
  }
}

/** The procedure's document or, with each number that is out of range flagged, null. */
export function draft() {
  const wrong = numbers.filter((field) => field.willValidate && !field.validity.valid);
  const settings = byId("plug-in-settings");
  if (settings.willValidate && !isJson(settings.value)) wrong.push(settings);
  if (wrong.length) {
    clearProblems(form);
    for (const field of wrong) flag(form, field, field.dataset.problem);
    unfoldProblems();
    return null;
  }
  const procedure = { label: "Draft", ...documentOf(form) };
  if (byId("rate-estimated").matches(":checked:enabled")) procedure.rule.max_harvest_rate = "estimated";
  if (procedure.rule?.phase_in?.years === 0) delete procedure.rule.phase_in;
  if (byId("size-rule").value === "none") procedure.size_limit = 0;
  if (procedure.release_cap?.shares) {
    const names = JSON.parse(byId("release-settings").dataset.fisheries);
    const given = Object.entries(procedure.release_cap.shares);
    procedure.release_cap.shares = Object.fromEntries(given.map(([position, share]) => [names[position], share]));
  }
  return procedure;
}
