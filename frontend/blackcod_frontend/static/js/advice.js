// The advice page asks for another study, procedure or year, and keeps what was typed for that study.

const choices = document.getElementById("advice-choices");
const cells = [...document.querySelectorAll("#new-data [data-key]")];
const key = `blackcod.advice.${choices.elements.study.value}`;
const typed = JSON.parse(sessionStorage.getItem(key) ?? "{}");
const placeOf = (cell) => `${cell.closest("tr").querySelector("[type=hidden]").value} ${cell.dataset.key}`;

for (const cell of cells) cell.value ||= typed[placeOf(cell)] ?? "";
sessionStorage.removeItem(key);

choices.addEventListener("change", () => {
  for (const cell of cells) typed[placeOf(cell)] = cell.value;
  sessionStorage.setItem(key, JSON.stringify(typed));
  choices.submit();
});
