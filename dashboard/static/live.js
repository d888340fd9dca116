// Keeps a page that shows unfinished work up to date.

import { here, parsePage, swap } from "./requests.js";

let lastAnswer = null;

async function refresh(pause) {
  const main = document.querySelector("main[data-live]");
  if (!main) return;
  const isInUse = () => main.querySelector("input:checked, [aria-busy]") || !getSelection().isCollapsed;
  if (!document.hidden && !isInUse()) {
    try {
      const response = await fetch(here(location.search), { redirect: "manual" });
      if (response.type === "opaqueredirect") return location.replace(location.pathname + location.search);
      const answer = await response.text();
      if (response.ok && answer !== lastAnswer && !isInUse()) {
        lastAnswer = answer;
        const fresh = parsePage(answer).querySelector("main");
        // The finished page may need scripts of its own.
        if (!("live" in fresh.dataset)) return location.reload();
        swap(main, fresh);
        dispatchEvent(new Event("pageshow"));
      }
    } catch {
      // The server may be restarting; the next round tries again.
    }
  }
  setTimeout(refresh, pause, Math.min(pause * 1.3, 1500));
}

// Quickly at first, since most schedules are ready at once.
setTimeout(refresh, 250, 300);
