// Tuning and search: asking the question in the address, following the work, and opening what it finds.

import { choose, refresh } from "./address.js";
import { clearProblems, documentOf, showProblems } from "./forms.js";
import { messageOf, request } from "./server.js";

const PAUSE_MS = 200;
const listening = new WeakSet();
let followed = null;

const underWay = () => document.getElementById("under-way");

function cancel({ address }) {
  // If this fails, the work merely runs to its end.
  return request(`${address}/cancel`, { method: "POST" }).catch(() => {});
}

function showStopped(message) {
  const section = underWay();
  const [working, stopped] = section.children;
  const hadFocus = section.contains(document.activeElement);
  working.hidden = Boolean(message);
  stopped.hidden = !message;
  stopped.querySelector(".notice").textContent = message;
  section.ariaBusy = message ? null : "true";
  if (hadFocus) (message ? stopped : working).querySelector("button").focus();
}

/** Ask the page's question, in place of any other, and show the page again once it is answered. */
async function follow() {
  const section = underWay();
  const address = section && `${section.dataset.ask}/${section.dataset.id}`;
  if (followed?.address === address) return;
  const older = followed;
  const mine = section && { address };
  followed = mine;
  if (older) await cancel(older);
  if (!mine || followed !== mine) return;
  showStopped("");
  let message;
  try {
    let state = await request(section.dataset.ask, { method: "POST", body: JSON.parse(section.dataset.body) });
    while (followed === mine && state.status === "running") {
      underWay()?.querySelector("progress").setAttribute("value", state.progress);
      await new Promise((resume) => setTimeout(resume, PAUSE_MS));
      state = await request(address);
    }
    message = state.status === "done" ? "" : (state.error ?? section.dataset.cancelled);
  } catch (error) {
    message = messageOf(error);
  }
  if (followed !== mine) return;
  followed = null;
  if (message) showStopped(message);
  else await refresh();
}

// The server sees the question first, so that a wrong one leaves the address and the last answer as they are.
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.dataset.question) return;
  event.preventDefault();
  const [question, choices] = [documentOf(form), new URLSearchParams(location.search)];
  const scope = { scenario: choices.get("scenario") ?? undefined, weights: choices.get("weights") };
  try {
    await request(form.dataset.question, {
      method: "POST",
      body: { ...question, ...("scoped" in form.dataset && scope) },
    });
  } catch (error) {
    showProblems(form, error);
    return;
  }
  clearProblems(form);
  await choose({ question: [JSON.stringify(question)] });
  document.querySelector(".finding > :first-child").scrollIntoView({ block: "nearest" });
});

/** A range in one setting's unit means nothing in another's. */
function fitRange(select) {
  const { scale } = select.selectedOptions[0].dataset;
  for (const end of select.closest("[data-sweep]").querySelectorAll("input[data-scale]")) {
    Object.assign(end, { value: "", max: scale === "100" ? 100 : "" });
    end.dataset.scale = scale;
  }
}

function fitTarget(select) {
  const { aim, target, unit, scale, limits, years } = JSON.parse(select.selectedOptions[0].dataset.fields);
  const { elements } = select.form;
  const field = elements.target.closest(".field");
  Object.assign(elements.target, { value: target, min: limits[0], max: limits[1] });
  elements.target.dataset.scale = scale;
  field.firstElementChild.textContent = aim;
  field.querySelector(".unit").textContent = unit;
  for (const [end, year] of years.entries()) elements[`years.${end}`].value = year;
}

/** The ticked boxes of a group are sent as one list, by the hidden field that comes first in it. */
function gather(group) {
  const ticked = [...group.querySelectorAll(":checked")].map((box) => box.value);
  group.elements[0].value = JSON.stringify(ticked);
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-list] input")) gather(target.closest("[data-list]"));
  if (target.matches("[data-question] select")) clearProblems(target.form);
  if (target.matches("[data-sweep] select")) fitRange(target);
  if (target.matches("[data-aim] select")) fitTarget(target);
});

document.addEventListener("click", ({ target }) => {
  if (target.id === "cancel-inquiry" && followed) cancel(followed);
  if (target.id === "ask-again") follow();
});

// A figure can be listened to only once it is drawn, which it is by the time that it is pointed at.
function listen({ target }) {
  const plot = target.closest?.(".js-plotly-plot");
  if (!plot?.layout?.meta?.links || listening.has(plot.on)) return;
  listening.add(plot.on);
  const linkOf = ({ points }) => plot.layout.meta.links[points[0].customdata];
  plot.on("plotly_hover", (event) => plot.classList.toggle("opens", Boolean(linkOf(event))));
  plot.on("plotly_unhover", () => plot.classList.remove("opens"));
  plot.on("plotly_click", (event) => {
    const run = plot.closest("figure").dataset.figure.match(/\/runs\/[^/]+\//)[0];
    if (linkOf(event)) location.assign(run + linkOf(event));
  });
}

for (const name of ["pointerover", "pointerdown"]) document.addEventListener(name, listen, true);
document.addEventListener("viewshown", follow);
follow();
