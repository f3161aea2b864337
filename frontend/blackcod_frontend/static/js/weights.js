// The sliders for the scenario weights. They always sum to 100: as one moves, the others keep their proportions.

import { choose } from "./address.js";

const percent = new Intl.NumberFormat(`${document.documentElement.lang}-CA`, { style: "percent" });
let others = null;
let waiting = null;
let sending = false;

/** One request at a time, and then the latest position, so that results follow a slider as it is dragged. */
async function send(changes) {
  waiting = changes;
  if (sending) return;
  sending = true;
  while (waiting) {
    const latest = waiting;
    waiting = null;
    await choose(latest, { replace: true });
  }
  sending = false;
}

function move(slider) {
  const sliders = [...document.querySelectorAll("#weights [data-scenario]")];
  if (!others) {
    others = new Map(sliders.filter((each) => each !== slider).map((each) => [each, Number(each.dataset.weight)]));
    // One step of Back for the whole drag.
    history.pushState(null, "", location.href);
  }
  const total = [...others.values()].reduce((sum, weight) => sum + weight, 0);
  for (const each of sliders) {
    const share = total ? others.get(each) / total : 1 / others.size;
    const weight = each === slider ? slider.valueAsNumber : (100 - slider.valueAsNumber) * share;
    each.dataset.weight = Number(weight.toPrecision(6));
    each.value = Math.round(weight);
    each.closest("label").querySelector("output").value = percent.format(weight / 100);
  }
  const weights = sliders.map((each) => `${each.dataset.scenario}:${each.dataset.weight}`).join(",");
  // Weights bear on no single scenario, so moving one goes back to the weighted view.
  const scenario = document.getElementById("scenario");
  if (scenario.value !== "worst") scenario.value = "weighted";
  send({ weights: [weights], scenario: scenario.value === "worst" ? ["worst"] : [] });
}

document.addEventListener("input", ({ target }) => {
  if (target.matches("#weights [data-scenario]")) move(target);
});

for (const end of ["change", "pointerup"]) {
  document.addEventListener(end, () => {
    others = null;
  });
}

function showSliders(open) {
  document.getElementById("weights-toggle").ariaExpanded = open;
  document.getElementById("weights").hidden = !open;
}

document.addEventListener("click", async ({ target }) => {
  if (target.closest("#weights-toggle")) showSliders(document.getElementById("weights").hidden);
  const button = target.closest("[data-weights]");
  if (!button) return;
  await choose({ weights: button.dataset.weights ? [button.dataset.weights] : [], scenario: [] }, { filters: true });
  showSliders(true);
  document.getElementById(button.id)?.focus();
});
