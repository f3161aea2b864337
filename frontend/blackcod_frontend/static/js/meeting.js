// Saved views, comments and decisions: what their forms need beyond forms.js.
//
// `data-draft` marks a part of a page that is kept from the first keystroke until it is accepted. Its field with
// `data-seen` says what its writer had seen, and names the element that holds the server's present value.

import { choose, refresh } from "./address.js";
import { clearProblems, flag } from "./forms.js";
import { report, request } from "./server.js";

function draftOf(form) {
  return form.closest("[data-draft]") ?? form.querySelector("[data-draft]");
}

/** Show what the other person did, and let the same draft be sent again to replace it. */
async function resolveConflict(draft, error) {
  await refresh();
  const seen = draft.querySelector("[data-seen]");
  const present = document.getElementById(seen.dataset.seen)?.value ?? seen.value;
  const overtaken = present !== seen.value;
  seen.value = present;
  clearProblems(draft.closest("form") ?? draft);
  flag(draft, null, overtaken ? draft.dataset.conflict : error.message);
  draft.querySelector(".problem").scrollIntoView({ block: "nearest" });
}

async function showRecorded() {
  await choose({ focus: [] }, { replace: true });
  const record = document.getElementById("decision-in-force");
  record?.focus({ preventScroll: true });
  record?.scrollIntoView({ block: "nearest" });
}

async function move(button) {
  try {
    await request(button.dataset.move, { method: "POST", body: { position: Number(button.dataset.position) } });
    await refresh();
  } catch (error) {
    await refresh();
    report(error);
  }
}

function showRenaming(form, shown) {
  form.hidden = !shown;
  form.toggleAttribute("data-keep", shown);
  if (shown) form.elements.title.select();
  else form.closest("li").querySelector("[data-opens]").focus();
}

document.addEventListener("input", ({ target }) => {
  target.closest("[data-draft]")?.toggleAttribute("data-keep", true);
  target.form?.querySelector("[data-done]")?.replaceChildren();
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("#decision-form #chosen"))
    choose({ focus: target.value ? [target.value] : [] }, { replace: true });
});

document.addEventListener("sent", (event) => {
  const form = event.target;
  const status = form.querySelector("[data-done]");
  if (status) status.textContent = status.dataset.done;
  draftOf(form)?.removeAttribute("data-keep");
  if (form.matches(".agenda .rename")) showRenaming(form, false);
  if (form.matches("#decision-form")) {
    event.preventDefault();
    form.reset();
    showRecorded();
  }
});

document.addEventListener("refused", ({ target, detail }) => {
  const draft = draftOf(target);
  if (draft && detail.status === 409) resolveConflict(draft, detail);
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest(".agenda button");
  if (!button) return;
  if (button.dataset.move) move(button);
  if (button.dataset.opens) showRenaming(document.getElementById(button.dataset.opens), true);
  if ("closes" in button.dataset) {
    showRenaming(button.form, false);
    refresh();
  }
});

if (location.hash === "#view-comments") document.getElementById("view-comments")?.toggleAttribute("open", true);
