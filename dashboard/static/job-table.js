// The table sorts and filters through plain links and a form. This does the same without leaving the page.

import { debounced, parsePage, request, swap } from "./requests.js";

const section = document.querySelector("#jobs");
const form = section.querySelector("form");
let pending;

async function load(search) {
  pending?.abort();
  pending = new AbortController();
  try {
    const response = await request(search, { signal: pending.signal });
    const page = parsePage(await response.text());
    swap(section.querySelector(".rows"), page.querySelector("#jobs .rows"));
    form.elements.sort.value = page.querySelector("#jobs form").elements.sort.value;
    history.replaceState(null, "", search);
  } catch (error) {
    if (error.name !== "AbortError") location.assign(search);
  }
}

function filter() {
  load(`?${new URLSearchParams([...new FormData(form)].filter(([, value]) => value))}`);
}

form.addEventListener("input", debounced(filter, 150));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  filter();
});
section.addEventListener("click", async (event) => {
  const link = event.target.closest("a[href^='?']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const turnsPage = link.closest("footer");
  await load(link.search || "?");
  if (turnsPage) section.scrollIntoView();
});
