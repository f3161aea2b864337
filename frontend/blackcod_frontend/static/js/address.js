// The address holds the whole view. Changing it fetches the page again and swaps the parts that follow it.

import { Refusal, report, warn } from "./server.js";

let fetching = null;
let shown = location.search;

// The front page stands for whichever run is current; a link that is passed on must name the run.
if (document.body.dataset.address) {
  history.replaceState(null, "", document.body.dataset.address + location.search + location.hash);
}

function swap(old, fresh) {
  for (const details of old.querySelectorAll("details[id]")) {
    fresh.querySelector(`#${CSS.escape(details.id)}`)?.toggleAttribute("open", details.open);
  }
  // A figure stays in sight until its successor is drawn, and what someone has typed is not lost.
  for (const plot of old.querySelectorAll("figure[id] > .plot")) {
    fresh.querySelector(`#${CSS.escape(plot.parentElement.id)} > .plot`)?.replaceWith(plot);
  }
  for (const kept of old.querySelectorAll("[id][data-keep]")) {
    fresh.querySelector(`#${CSS.escape(kept.id)}`)?.replaceWith(kept);
  }
  old.replaceChildren(...fresh.childNodes);
}

/** Show the page at `url`, and say whether that worked. */
async function show(url, parts) {
  fetching?.abort();
  fetching = new AbortController();
  const { signal } = fetching;
  const main = document.getElementById("view");
  main.setAttribute("aria-busy", "true");
  try {
    const reply = await fetch(url, { signal });
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    if (!reply.ok) throw new Refusal(reply.status, { detail: page.getElementById("failure")?.textContent });
    const focused = document.activeElement;
    for (const old of document.querySelectorAll(parts)) {
      const fresh = page.getElementById(old.id);
      if (fresh) swap(old, fresh);
    }
    (focused?.isConnected ? focused : document.getElementById(focused?.id))?.focus({ preventScroll: true });
    shown = url.search;
    warn();
    return true;
  } catch (error) {
    report(error);
    return false;
  } finally {
    if (!signal.aborted) main.removeAttribute("aria-busy");
  }
}

let wanted = null;

/**
 * Give parameters of the address these values; an empty list removes one.
 * `replace` leaves no step for Back, and `filters` also redraws the filters themselves.
 */
export async function choose(changes, { replace = false, filters = false } = {}) {
  const url = new URL(wanted ?? location.href);
  for (const [name, values] of Object.entries(changes)) {
    url.searchParams.delete(name);
    for (const value of values) url.searchParams.append(name, value);
  }
  wanted = url;
  const worked = await show(url, filters ? "[data-follows], #filters" : "[data-follows]");
  if (wanted === url) wanted = null;
  if (!worked) return;
  if (url.href !== location.href) history[replace ? "replaceState" : "pushState"](null, "", url);
  document.dispatchEvent(new Event("viewshown"));
}

/** Fetch the present page again, after something in it has changed on the server. */
export function refresh() {
  return choose({});
}

addEventListener("popstate", async () => {
  if (location.search === shown) return;
  wanted = null;
  if (await show(new URL(location.href), "[data-follows], #filters")) document.dispatchEvent(new Event("viewshown"));
});
