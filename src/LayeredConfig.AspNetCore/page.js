"use strict";

const form = document.querySelector("form");
const filter = document.getElementById("filter");
const narrowestColumn = 125;
let latest;

// With no room for columns, each key becomes a card that names its layers.
function layOut() {
  const columns = Math.max(5, document.querySelectorAll("thead th").length);
  document.body.classList.toggle("cards", window.innerWidth < columns * narrowestColumn);
}

// The filter is in the address, so Back and Reload keep it. The server picks the rows.
async function apply() {
  const address = `?${new URLSearchParams(new FormData(form))}`;
  history.replaceState(null, "", address);
  latest?.abort();
  latest = new AbortController();
  try {
    const response = await fetch(address, { signal: latest.signal });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    document.getElementById("count").textContent = page.getElementById("count").textContent;
    document.getElementById("rows").replaceWith(page.getElementById("rows"));
    layOut();
  } catch (error) {
    if (error.name !== "AbortError") document.getElementById("count").textContent = "The service did not answer. Reload the page.";
  }
}

form.addEventListener("input", apply);
window.addEventListener("resize", layOut);
document.addEventListener("keydown", event => {
  if (event.key !== "/" || event.target === filter) return;
  event.preventDefault();
  filter.focus();
});
layOut();
