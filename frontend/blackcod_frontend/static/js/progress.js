// Following a run until it ends. It outlasts a restart of the server, as the run itself does.

import { report, request, warn } from "./server.js";

const PAUSE_MS = 300;
const section = document.querySelector("[data-progress]");

async function follow() {
  try {
    const run = await request(section.dataset.progress);
    if (!["queued", "running"].includes(run.status)) {
      location.reload();
      return;
    }
    const count = document.getElementById("cells-done");
    count.textContent = count.dataset.text.replace("{done}", run.cells_done);
    section.querySelector("progress").value = run.progress;
    for (const notice of section.querySelectorAll("[data-waiting-for]")) {
      notice.hidden = notice.dataset.waitingFor !== run.waiting_for;
    }
    warn();
  } catch (error) {
    report(error);
  }
  setTimeout(follow, PAUSE_MS);
}

if (section) follow();
