// Talking to the server, and telling the reader when that fails.

export class Refusal extends Error {
  constructor(status, failure) {
    super(failure.detail);
    this.status = status;
    this.problems = failure.problems ?? [];
  }
}

/** The API's JSON reply. Throws a Refusal where the server says no. */
export async function request(address, { method = "GET", body, signal } = {}) {
  const headers = body === undefined ? {} : { "Content-Type": "application/json" };
  const reply = await fetch(address, { method, headers, signal, body: JSON.stringify(body) });
  const content = reply.status === 204 ? null : await reply.json();
  if (!reply.ok) throw new Refusal(reply.status, content);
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
