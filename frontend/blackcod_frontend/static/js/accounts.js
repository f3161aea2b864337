// What the forms of accounts need beyond forms.js.
//
// `data-then` is where to go once a form is accepted, and `data-issues` marks one whose reply holds a secret.

import { messageOf, request } from "./server.js";

// An invitation or a read-only link keeps its secret after the #, which a browser sends to no server.
const secretInLink = () => location.hash.slice(1);

function showSecret({ id, token, path }) {
  const [notice, text] = [document.getElementById("secret"), document.getElementById("secret-text")];
  text.value = token ?? location.origin + path.replace("#", `${location.search}#`);
  notice.dataset.of = id;
  notice.querySelector("[role=status]").textContent = "";
  notice.hidden = false;
  text.focus();
  text.select();
}

async function copySecret(button) {
  const text = document.getElementById("secret-text");
  text.select();
  // There is no clipboard over plain http, and the reader may deny it. The text is then left selected.
  await navigator.clipboard?.writeText(text.value).then(
    () => {
      button.nextElementSibling.textContent = button.dataset.copied;
    },
    () => {},
  );
}

async function openLink(status) {
  try {
    const link = await request("/api/v1/links/open", { method: "POST", body: { token: secretInLink() } });
    location.replace(`/runs/${link.run_id}/summary${location.search}`);
  } catch (error) {
    status.className = "notice warning";
    status.textContent = error.status === 404 ? status.dataset.ended : messageOf(error);
  }
}

document.addEventListener("sent", (event) => {
  const { then, issues, revokes } = event.target.dataset;
  if (then) {
    event.preventDefault();
    location.replace(then);
  }
  if (issues !== undefined) showSecret(event.detail);
  const notice = document.getElementById("secret");
  if (revokes && notice.dataset.of === revokes) notice.hidden = true;
});

document.addEventListener("input", ({ target }) => {
  const again = target.form?.querySelector("[data-repeats]");
  again?.setCustomValidity(
    again.value === again.form.elements[again.dataset.repeats].value ? "" : again.dataset.differs,
  );
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-copied]")) copySecret(target);
  // A change of language keeps the secret.
  if (target.matches("#site [hreflang]") && document.querySelector("[data-from-link]")) target.hash = location.hash;
});

function readLink() {
  const [field, status] = [document.querySelector("[data-from-link]"), document.getElementById("opening")];
  if (field) field.value = secretInLink() || " ";
  if (status) openLink(status);
}

addEventListener("hashchange", readLink);
readLink();
