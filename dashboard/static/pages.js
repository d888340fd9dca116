// The pages work without this script. It keeps live ones current, and guides the picking of two runs.

function updatePickers() {
  for (const form of document.querySelectorAll("form.picker")) {
    form.querySelector("button").disabled = form.querySelectorAll("input:checked").length !== 2;
  }
}

let lastAnswer = null;

async function refresh() {
  const main = document.querySelector("main[data-live]");
  if (!main) return;
  const isInUse = main.querySelector("input:checked") || !getSelection().isCollapsed;
  if (!document.hidden && !isInUse) {
    try {
      const response = await fetch(location.pathname + location.search);
      const answer = await response.text();
      if (response.ok && answer !== lastAnswer) {
        lastAnswer = answer;
        main.replaceWith(new DOMParser().parseFromString(answer, "text/html").querySelector("main"));
        updatePickers();
      }
    } catch {
      // The server may be restarting; the next round tries again.
    }
  }
  setTimeout(refresh, 1500);
}

document.addEventListener("change", updatePickers);
addEventListener("pageshow", updatePickers);
setTimeout(refresh, 1500);
