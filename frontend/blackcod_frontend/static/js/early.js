// The modules run only after Plotly has arrived, which on a slow line is long after the page shows.
// What is typed, chosen or pressed before then is held, and passed on once they listen.

(() => {
  const types = ["input", "change", "submit", "click"];
  const held = [];

  function hold(event) {
    // A press that submits is held too: the browser would refuse a form whose fields the modules have yet to fill.
    if (event.type === "click" && !event.target.closest("button")) return;
    event.preventDefault();
    event.stopPropagation();
    held.push(event);
  }

  for (const type of types) addEventListener(type, hold, true);
  addEventListener("DOMContentLoaded", () => {
    for (const type of types) removeEventListener(type, hold, true);
    for (const { type, target, submitter } of held) {
      if (type === "submit") target.requestSubmit(submitter);
      else if (type === "click") target.closest("button").click();
      else target.dispatchEvent(new Event(type, { bubbles: true }));
    }
  });
})();
