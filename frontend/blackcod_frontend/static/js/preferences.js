// The form for a group's weights: each objective's share of the whole, as it is typed.

import "./editing.js";
import { clearProblems, flag } from "./forms.js";

const percent = new Intl.NumberFormat(`${document.documentElement.lang}-CA`, { style: "percent" });

function weightsIn(form) {
  return [...form.querySelectorAll("[name=weights]")].map((field) => [field, Math.max(field.valueAsNumber || 0, 0)]);
}

function showShares(form) {
  const weights = weightsIn(form);
  const total = weights.reduce((sum, [, weight]) => sum + weight, 0);
  for (const [field, weight] of weights) {
    const share = total ? weight / total : 0;
    field.nextElementSibling.textContent = percent.format(share);
    field.nextElementSibling.style.setProperty("--share", share);
  }
}

function showAllShares() {
  for (const form of document.querySelectorAll("[data-profile]")) showShares(form);
}

document.addEventListener("input", ({ target }) => {
  if (target.closest("[data-profile]")) showShares(target.form);
});

// Caught on its way down, before forms.js sends it, so that the reader is told in their own language.
document.addEventListener(
  "submit",
  (event) => {
    const form = event.target;
    if (!form.matches("[data-profile]") || weightsIn(form).some(([, weight]) => weight)) return;
    event.preventDefault();
    event.stopPropagation();
    clearProblems(form);
    flag(form, null, form.dataset.allZero);
  },
  true,
);

// A new ranking is above the form that brought it about.
document.addEventListener("sent", ({ target }) => {
  if (!target.closest(".editor")) return;
  document.addEventListener("viewshown", () => document.getElementById("view").focus(), { once: true });
});

document.addEventListener("viewshown", showAllShares);
showAllShares();
