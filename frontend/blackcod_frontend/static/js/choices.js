// Controls that change the address: a single choice, and a group of check boxes.

import { choose } from "./address.js";
import { warn } from "./server.js";

function chooseChecked(group) {
  const boxes = [...group.querySelectorAll("input[type=checkbox]")];
  const checked = boxes.filter((box) => box.checked).map((box) => box.value);
  if (checked.length) choose({ [group.dataset.choices]: checked.length < boxes.length ? checked : [] });
  else warn(group.dataset.none);
}

document.addEventListener("change", ({ target }) => {
  const group = target.closest("[data-choices]");
  if (group) chooseChecked(group);
  else if (target.matches("[data-choice]") && target.reportValidity()) {
    choose({ [target.name]: [target.dataset.default, ""].includes(target.value) ? [] : [target.value] });
  }
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-check]");
  if (button) {
    const group = button.closest("[data-choices]");
    const wanted = button.dataset.check;
    for (const box of group.querySelectorAll("input[type=checkbox]")) {
      box.checked = wanted === "all";
    }
    if (wanted === "all") chooseChecked(group);
  }
  for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(target) || !target.isConnected;
});

document.addEventListener("keydown", ({ key, target }) => {
  const menu = key === "Escape" && target.closest(".menu[open]");
  if (!menu) return;
  menu.open = false;
  menu.querySelector("summary").focus();
});
