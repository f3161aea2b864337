// Talking to the server, and telling the reader when that fails.

export class Refusal extends Error {
  constructor(status, failure) {
    super(failure.detail);
    this.status = status;
    this.problems = failure.problems ?? [];
  }
}

const page = document.body.dataset;

/** Take up the CSRF token of a session that the same reader has since started in another tab, and say if there was one. */
async function adoptSession() {
  const session = await request("/api/v1/session").catch(() => null);
  if (session?.user.name !== page.user || session.csrf_token === page.csrf) return false;
  page.csrf = session.csrf_token;
  return true;
}

/** The API's JSON reply. Throws a Refusal where the server says no. */
export async function request(address, { method = "GET", body, signal } = {}) {
  const headers = body === undefined ? {} : { "Content-Type": "application/json" };
  if (page.csrf) headers["X-CSRF-Token"] = page.csrf;
  const reply = await fetch(address, { method, headers, signal, body: JSON.stringify(body) });
  if (reply.status === 403 && method !== "GET" && page.csrf && (await adoptSession())) {
    return request(address, { method, body, signal });
  }
  const content = reply.status === 204 ? null : await reply.json();
  if (!reply.ok) throw new Refusal(reply.status, content);
  if (content?.csrf_token && method !== "GET") page.csrf = content.csrf_token;
  return content;
}

/** Show a message above the page, or with none, take it away. */
export function warn(message = "") {
  const alert = document.getElementById("alert");
  alert.textContent = message;
  alert.hidden = !message;
}

export function messageOf(error) {
  return error instanceof Refusal ? error.message : document.body.dataset.unreachable;
}

export function report(error) {
  if (error.name !== "AbortError") warn(messageOf(error));
}
