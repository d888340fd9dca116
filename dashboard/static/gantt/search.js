// Finds jobs by id, machine or attribute. Enter goes to the next one, and Shift with Enter to the one before.

export function listenToSearch(input, count, jobs, chart) {
  let texts, found = [], place = 0;
  const textOf = (id, job) => [id, jobs.machines[jobs.lane[job]], ...Object.values(jobs.attributes?.[job] ?? {})].join("\n");

  function step(by) {
    place = (place + by + found.length) % found.length;
    count.textContent = found.length ? `${place + 1} of ${found.length.toLocaleString("en")}` : input.value.trim() && "No job found";
    chart.goTo(found[place] ?? null, true);
  }

  function search() {
    const words = input.value.trim().toLowerCase();
    texts ??= jobs.id.map((id, job) => textOf(id, job).toLowerCase());
    found = words ? [...texts.keys()].filter((job) => texts[job].includes(words)) : [];
    place = Math.max(found.findIndex((job) => jobs.id[job].toLowerCase() === words), 0);
    chart.mark(words ? new Set(found) : null);
    step(0);
  }

  if (input.value) search(); // typed while the chart was loading
  input.addEventListener("input", search);
  input.addEventListener("keydown", ({ key, shiftKey }) => key === "Enter" && step(shiftKey ? -1 : 1));
}
