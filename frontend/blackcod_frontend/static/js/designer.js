// The designer: results that follow the form, an address that follows the results, and saving.

import { deriveRun } from "./actions.js";
import { choose } from "./address.js";
import { plotIn } from "./charts.js";
import { draft, fill, follow, form, unfoldProblems } from "./draft.js";
import { clearProblems, flag, showProblems } from "./forms.js";
import { messageOf, report, warn } from "./server.js";
import { follower } from "./trials.js";

const ADDRESS_GAP = 400; // ms; Safari refuses to change the address more often
const byId = (id) => document.getElementById(id);
const state = () => JSON.parse(document.querySelector("[data-state]").dataset.state);
const saving = byId("save");
const undrawn = new Map();

let good = null; // the last draft that gave results
let opened = null; // the settings that the address gave, as JSON, until they are edited
let asked = null; // the last question
let flagged = false; // whether that is of the last good draft, since the form has a problem
let editing = false;
let addressed = 0;

// Swapping the whole view, as other pages do, would tear a slider from under the pointer.
byId("view").removeAttribute("data-follows");

/** Figures take long to draw, so those out of sight wait until the form is at rest. */
function draw(all) {
  for (const [plot, figure] of undrawn) {
    const { top, bottom } = plot.getBoundingClientRect();
    if (!all && (top > innerHeight || bottom < 0)) continue;
    undrawn.delete(plot);
    plotIn(plot, figure);
  }
}

function show({ html, figures }) {
  const focused = document.activeElement;
  for (const part of [...new DOMParser().parseFromString(html, "text/html").body.children]) {
    byId(part.id).replaceChildren(...part.childNodes);
  }
  if (!focused.isConnected) byId(focused.id)?.focus({ preventScroll: true });
  for (const [id, figure] of Object.entries(figures)) undrawn.set(byId(id).querySelector(".plot"), figure);
  // After the words and numbers have been painted.
  requestAnimationFrame(() => setTimeout(draw));
}

/** One step of Back for a whole drag. The starting procedure is named, since the leader may change with the filters. */
function keepInAddress() {
  const url = new URL(location.href);
  const question = JSON.stringify(good);
  if (opened !== null || url.searchParams.get("question") === question) return;
  url.searchParams.set("focus", state().focus);
  url.searchParams.set("question", question);
  history[editing ? "replaceState" : "pushState"](null, "", url);
  editing = true;
  addressed = performance.now();
}

function hold(held) {
  byId("held").hidden = !held || !good;
  saving.querySelector("button").disabled = held;
}

const ask = follower(byId("designer").dataset.results, {
  answer(question, reply) {
    good = question.procedure;
    show(reply);
    if (question === asked && !flagged) {
      clearProblems(form);
      hold(false);
      warn();
    }
    if (performance.now() - addressed > ADDRESS_GAP) keepInAddress();
  },
  refusal(error) {
    const ofSettings = error.problems?.some(({ field }) => field.startsWith("procedure"));
    if (ofSettings) showProblems(form, error);
    else if (good) report(error);
    if (!good) byId("verdict").firstElementChild.textContent = messageOf(error);
    unfoldProblems();
    hold(true);
    if (ofSettings && !flagged) askAbout(null);
  },
  async rest() {
    if (good) keepInAddress();
    // The links, and the forms that save the view and comment on it, must name the draft too.
    if (editing) await choose({}, { replace: true });
    editing = false;
  },
  end() {
    draw(true);
    byId("trial").ariaBusy = null;
  },
});

/** For null, which is a form with a flag, the last good draft is still refined and still follows the filters. */
function askAbout(procedure) {
  asked = { procedure: procedure ?? good, ...state().scope };
  flagged = !procedure;
  byId("trial").ariaBusy = "true";
  ask(asked.procedure && asked);
}

function tryForm() {
  const procedure = draft();
  if (!procedure) hold(true);
  for (const field of procedure ? saving.querySelectorAll("[data-json]") : []) {
    field.value = JSON.stringify(procedure[field.name]) ?? "";
  }
  askAbout(procedure);
}

function open() {
  fill(state().settings);
  opened = JSON.stringify(state().settings);
  editing = false;
  tryForm();
}

async function reopen(changes, options) {
  ask(null);
  opened = "";
  await choose(changes, options);
}

form.addEventListener("input", ({ target }) => {
  opened = null;
  follow(target);
  tryForm();
});
form.addEventListener("submit", (event) => event.preventDefault());

document.addEventListener("viewshown", () => {
  const { settings, scope } = state();
  if (opened !== null && opened !== JSON.stringify(settings)) open();
  else if (Object.entries(scope).some(([name, value]) => asked[name] !== value)) tryForm();
});

document.addEventListener("change", ({ target }) => {
  if (target.id === "focus") reopen({ focus: [target.value], question: [] });
});
byId("reset-draft").addEventListener("click", () => reopen({ question: [] }));
addEventListener("popstate", () => reopen({}, { replace: true, filters: true }));
addEventListener("scroll", () => draw(false), { passive: true });

saving.addEventListener("sent", async (event) => {
  event.preventDefault();
  const search = new URLSearchParams(location.search);
  for (const name of ["question", "focus", "rival"]) search.delete(name);
  if (search.has("procedure")) search.append("procedure", event.detail.label);
  try {
    await deriveRun({ from_study: ["procedures"] }, "summary", search.size ? `?${search}` : "");
  } catch (error) {
    flag(saving, null, `${saving.dataset.unfinished} ${messageOf(error)}`);
  }
});

open();
