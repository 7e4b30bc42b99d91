"use strict";

const filter = document.getElementById("filter");
const onlyChanged = document.getElementById("changed");
const count = document.getElementById("count");

const layersOf = row => [...row.cells].map(cell => cell.dataset.layer ?? "").join(" ");
const sections = [...document.querySelectorAll("tbody")].map(body => ({
  body,
  rows: [...body.querySelectorAll(".key")].map(row => ({
    row,
    text: `${row.dataset.key} ${row.textContent} ${layersOf(row)}`.toLowerCase(),
    isDefault: row.classList.contains("default"),
  })),
}));
const total = sections.reduce((sum, section) => sum + section.rows.length, 0);

// IConfiguration writes a key with colons, and the page with dots.
const matches = (text, word) => text.includes(word) || text.includes(word.replaceAll(":", "."));

function apply() {
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  let shown = 0;
  for (const { body, rows } of sections) {
    const shownBefore = shown;
    for (const { row, text, isDefault } of rows) {
      const isShown = !(onlyChanged.checked && isDefault) && words.every(word => matches(text, word));
      row.toggleAttribute("hidden", !isShown);
      if (isShown) shown++;
    }
    body.toggleAttribute("hidden", shown === shownBefore);
  }
  count.textContent = `${shown} of ${total} keys`;
}

filter.addEventListener("input", apply);
onlyChanged.addEventListener("change", apply);
document.addEventListener("keydown", event => {
  if (event.key !== "/" || event.target === filter) return;
  event.preventDefault();
  filter.focus();
});
apply();
