// Presentation mode: the keys that step through it, and a page's choices shown as plain words.

const LINKS = { ArrowLeft: "a[rel=prev]", ArrowRight: "a[rel=next]", Escape: "a.leave" };

// The choices say what a figure is of, but a saved view does not change.
for (const field of document.querySelectorAll("main .options :is(select, input[type=number])")) {
  const words = document.createElement("strong");
  words.textContent = field.selectedOptions?.[0]?.text ?? field.value;
  field.replaceWith(words);
}

document.addEventListener("keydown", (event) => {
  if (!Object.hasOwn(LINKS, event.key) || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  // Escape first closes a definition, and the arrows scroll a wide table that has the focus.
  if (document.querySelector(":popover-open")) return;
  const table = event.target.closest(".scrolls");
  if (event.key !== "Escape" && table && table.scrollWidth > table.clientWidth) return;
  event.preventDefault();
  document.querySelector(`#slide ${LINKS[event.key]}`)?.click();
});
