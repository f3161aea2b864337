// Buttons that ask the server to do something, after which the page is loaded afresh.

import { report, request } from "./server.js";

document.addEventListener("click", async ({ target }) => {
  const button = target.closest("button[data-post]");
  if (!button) return;
  button.disabled = true;
  try {
    await request(button.dataset.post, { method: "POST" });
    location.reload();
  } catch (error) {
    report(error);
    button.disabled = false;
  }
});
