// Gathers what the planner changed, and nothing else, and has it solved.

import "./zones.js";
import { attempt, follow, request } from "./requests.js";

const form = document.querySelector("#what-if");
const list = form.querySelector("#changed-jobs");
const blank = list.firstElementChild.cloneNode(true);
const jobs = new Map([...form.querySelectorAll("#job-ids option")].map((option) => [option.value, option.dataset]));
const fieldsOf = (element) => [...element.querySelectorAll("[name]:not([name=job])")];

// Shows what the chosen job has now.
function fill(row) {
  const job = jobs.get(row.querySelector("[name=job]").value);
  for (const field of fieldsOf(row)) {
    field.value = field.dataset.was = JSON.parse(job?.fields ?? "{}")[field.name] ?? "";
    field.disabled = !job && !form.dataset.partial;
    field.classList.remove("changed");
  }
  row.querySelector(".now").textContent = job?.now ?? "";
}

function valueOf({ value, type }) {
  if (!value.trim()) return null;
  return type === "number" ? Number(value) : value.trim();
}

const isChanged = (field) => field.value !== field.dataset.was;
const changesIn = (element) => Object.fromEntries(fieldsOf(element).filter(isChanged).map((field) => [field.name, valueOf(field)]));

function changes() {
  const changed = new Map();
  for (const row of list.children) {
    const [id, fields] = [row.querySelector("[name=job]").value, changesIn(row)];
    if (Object.keys(fields).length) changed.set(id, { ...changed.get(id), ...fields });
  }
  return { jobs: Object.fromEntries(changed), settings: changesIn(form.querySelector("#settings")) };
}

form.addEventListener("input", ({ target }) => {
  if (target.name === "job") fill(target.closest("fieldset"));
  else target.classList.toggle("changed", isChanged(target));
});
form.querySelector("#another").addEventListener("click", () => {
  const row = list.appendChild(blank.cloneNode(true));
  row.querySelector("[name=job]").value = "";
  fill(row);
  row.querySelector("input").focus();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(form.querySelector("#solve"), form.querySelector("#problem"), async () => {
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(changes()) };
    follow(await (await request(form.dataset.submit, options)).json(), form.dataset.run);
  });
});

fill(list.firstElementChild);
// From the markup, since a browser may have put back what was typed on an earlier visit.
for (const field of fieldsOf(form.querySelector("#settings"))) {
  field.dataset.was = field.defaultValue ?? field.querySelector("[selected]")?.value ?? "";
}
