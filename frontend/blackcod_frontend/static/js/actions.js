// Buttons that ask the server to do something to a run, after which the page is loaded afresh.

import { report, request } from "./server.js";

/** Go to the run that is like this one but for `changes`, with the reader's choices or those in `search`. */
export async function deriveRun(changes, tab, search = location.search) {
  const [, , run, present] = location.pathname.split("/");
  const derived = await request(`/api/v1/runs/${run}/derive`, { method: "POST", body: changes });
  // Procedures that were just added must not be hidden by the filter.
  if (changes.further_procedures && new URLSearchParams(search).has("procedure")) {
    search += `&${new URLSearchParams(changes.further_procedures.map((label) => ["procedure", label]))}`;
  }
  location.assign(`/runs/${derived.id}/${tab ?? present}${search}`);
}

document.addEventListener("click", async ({ target }) => {
  const button = target.closest("button[data-post], button[data-derive]");
  if (!button) return;
  button.disabled = true;
  try {
    if (button.dataset.derive) {
      await deriveRun(JSON.parse(button.dataset.derive));
    } else {
      await request(button.dataset.post, { method: "POST" });
      location.reload();
    }
  } catch (error) {
    report(error);
  }
  button.disabled = false;
});
