// Taking out of a page what its reader's role cannot do, by the route that each form or button would use.
// The server lists the routes that it would refuse, so a new form needs nothing of its own.

const { refused: listed, user, role, notAllowed } = document.body.dataset;
const refused = JSON.parse(listed ?? "[]").map(
  (route) => new RegExp(`^${route.replaceAll(/\{\w+\}/g, "[^/]+")}(\\?|$)`),
);
const CONTROLS = "[data-send], [data-question], [data-post], [data-derive], [data-move], [data-opens], [data-route]";

function routeOf({ dataset }) {
  if (dataset.opens) return document.getElementById(dataset.opens).dataset.send;
  if (dataset.derive) return "POST /api/v1/runs/this/derive";
  return dataset.route ?? dataset.send ?? `POST ${dataset.post ?? dataset.move ?? dataset.question}`;
}

function isRefused(control) {
  // A member deletes only their own comments.
  if (role === "member" && control.matches(".byline")) return control.querySelector("strong").textContent !== user;
  return refused.some((pattern) => pattern.test(routeOf(control)));
}

function hide(element) {
  element.hidden = true;
  element.style.display = "none";
}

function withdraw(control) {
  if (!control.matches("form")) return hide(control);
  if (!control.querySelector("input:not([type=hidden]), select, textarea")) {
    return control.querySelectorAll("button").forEach(hide);
  }
  const fold = control.parentElement;
  if (fold.matches("details") && fold.children.length === 2) return hide(fold);
  hide(control);
  if (control.matches(".rename") || control.nextElementSibling?.matches(".not-allowed")) return;
  control.after(
    Object.assign(document.createElement("p"), { className: "quiet not-allowed", textContent: notAllowed }),
  );
}

function withdrawAll() {
  for (const control of document.querySelectorAll(CONTROLS)) if (isRefused(control)) withdraw(control);
}

if (refused.length) {
  withdrawAll();
  document.addEventListener("viewshown", withdrawAll);
}
