// Forms for things that several people may edit. The second to save is told, keeps what was typed, and chooses.

import { refresh } from "./address.js";
import { clearProblems, showProblems } from "./forms.js";
import { report, request, warn } from "./server.js";

/** The address of the list that a form's thing is in, and the thing's id. */
function placeOf(form) {
  const address = form.dataset.send.split(" ")[1];
  const cut = address.lastIndexOf("/");
  return [address.slice(0, cut), decodeURIComponent(address.slice(cut + 1))];
}

function hideConflicts(form) {
  for (const notice of form.querySelectorAll("[data-conflict]")) notice.hidden = true;
}

async function offerChoice(form) {
  const [list, id] = placeOf(form);
  // Their revision as of now: a change that comes after this one is a conflict of its own.
  const theirs = (await request(list)).find((each) => each.id === id);
  const notice = form.querySelector(`[data-conflict="${theirs ? 409 : 404}"]`);
  notice.dataset.revision = theirs?.revision ?? "";
  clearProblems(form);
  notice.hidden = false;
  notice.scrollIntoView({ block: "nearest" });
}

document.addEventListener("refused", async ({ target: form, detail: error }) => {
  hideConflicts(form);
  if (![404, 409].includes(error.status)) return;
  if (form.dataset.stale) {
    await refresh();
    warn(form.dataset.stale);
  } else if (form.dataset.send.startsWith("PUT") && form.querySelector("[data-conflict]")) {
    await offerChoice(form).catch((failure) => {
      showProblems(form, error);
      report(failure);
    });
  }
});

document.addEventListener("click", ({ target }) => {
  const notice = target.closest("[data-insist]")?.closest("[data-conflict]");
  if (!notice) return;
  const form = notice.closest("form");
  form.elements.revision.value = notice.dataset.revision;
  if (!notice.dataset.revision) form.dataset.send = `POST ${placeOf(form)[0]}`;
  hideConflicts(form);
  form.requestSubmit();
});

// What is being typed outlasts a change of filters, and what has been saved gives way to the server's copy.
document.addEventListener("input", ({ target }) => {
  target.closest(".editor details")?.setAttribute("data-keep", "");
});

document.addEventListener("sent", ({ target }) => {
  const details = target.closest(".editor details");
  if (!details) return;
  details.removeAttribute("data-keep");
  details.open = false;
});
