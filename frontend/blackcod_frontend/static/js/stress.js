// The stress tests: a form whose stresses are switched on one by one, and the run that follows a change.

import { deriveRun } from "./actions.js";
import { refresh } from "./address.js";
import { clearProblems, flag } from "./forms.js";
import { report } from "./server.js";

function arrange() {
  for (const stress of document.querySelectorAll("[data-stress]")) {
    const fields = stress.querySelector("fieldset");
    fields.disabled = fields.hidden = !stress.querySelector("[type=checkbox]").checked;
  }
}

async function usePresentScenarios() {
  const url = new URL(location.href);
  for (const name of document.getElementById("stress").dataset.fragile.split(" ")) url.searchParams.delete(name);
  history.replaceState(null, "", url);
  try {
    await deriveRun({ from_study: ["scenarios"] }, "stress");
  } catch (error) {
    await refresh(); // any change to the study was saved
    report(error);
  }
}

document.addEventListener("input", ({ target }) => {
  if (!target.closest("#new-stress")) return;
  if (target.ariaInvalid || target.type === "checkbox") clearProblems(target.form);
  arrange();
});

// The browser's own word on a wrong value is a passing bubble.
document.addEventListener(
  "invalid",
  (event) => {
    const field = event.target;
    if (!field.dataset.mend) return;
    event.preventDefault();
    field.closest(".field").querySelector(".problem")?.remove();
    flag(field.form, field, field.dataset.mend);
    field.form.querySelector("input:invalid").focus();
  },
  true,
);

document.addEventListener(
  "submit",
  (event) => {
    const form = event.target;
    if (!form.closest("#new-stress") || form.querySelector("[data-stress] :checked")) return;
    event.preventDefault();
    event.stopPropagation();
    clearProblems(form);
    flag(form, null, form.dataset.none);
    form.querySelector(".problem").scrollIntoView({ block: "nearest" });
  },
  true,
);

// The form is taller than a small screen.
document.addEventListener("refused", ({ target }) => {
  target.closest("#stress form")?.querySelector(".problem")?.scrollIntoView({ block: "center" });
});

document.addEventListener("sent", (event) => {
  if (!event.target.closest("#stress")) return;
  event.preventDefault();
  usePresentScenarios();
});

document.addEventListener("click", ({ target }) => {
  if (target.closest("#present-scenarios")) usePresentScenarios();
});

addEventListener("pageshow", arrange);
arrange();
