// Conditioning a study: starting the job, following its progress, and saving what it made.

import { showFinding } from "./findings.js";
import "./forms.js";
import { Refusal, report, request, warn } from "./server.js";

const PAUSE = 500; // milliseconds
const inLanguage = document.documentElement.lang === "en" ? "" : `?lang=${document.documentElement.lang}`;

function whenSent(id, then) {
  document.getElementById(id)?.addEventListener("sent", (event) => {
    event.preventDefault();
    then(event.detail);
  });
}

/** The server lays out every ending, a job that a restart lost among them. */
async function follow(holder) {
  try {
    const { status, stage, progress } = await request(holder.dataset.address);
    if (status !== "running") return location.reload();
    warn();
    holder.querySelector("progress").value = progress;
    const [title, words] = [document.getElementById("stage"), JSON.parse(holder.dataset.stages)[stage]];
    if (title.textContent !== words) title.textContent = words;
  } catch (error) {
    if (error instanceof Refusal && error.status < 500) return location.reload();
    report(error);
  }
  setTimeout(() => follow(holder), PAUSE);
}

whenSent("condition", ({ id }) => location.assign(`/tools/condition/${id}${inLanguage}`));
whenSent("cancel", () => location.reload());
whenSent("save", ({ name }) => location.assign(`/studies/${encodeURIComponent(name)}${inLanguage}`));
document.getElementById("condition")?.addEventListener("refused", ({ target }) => {
  for (const fold of target.querySelectorAll("details:has(.problem)")) fold.open = true;
});

const [underWay, finding] = ["under-way", "finding"].map((id) => document.getElementById(id));
if (underWay) follow(underWay);
if (finding) showFinding(finding, finding.innerHTML);
