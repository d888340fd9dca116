// What every page loads. Reading works without it.

import "./actions.js";
import "./live.js";

function updatePickers() {
  for (const form of document.querySelectorAll("form.picker")) {
    form.querySelector("button").disabled = form.querySelectorAll("input:checked").length !== 2;
  }
}

document.addEventListener("change", updatePickers);
addEventListener("pageshow", updatePickers);
