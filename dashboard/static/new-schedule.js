// The file stays in the browser. It is sent to be checked after each change, and once more to be solved.

import "./zones.js";
import { attempt, debounced, follow, parsePage, request, showProblem, swap } from "./requests.js";

const form = document.querySelector("#new");
const [picker, drop, problem, solve] = ["#file", ".drop", "#problem", "#solve"].map((each) => form.querySelector(each));
const meanings = new Map(); // header → field, or "" to carry the column along
const offered = new Map(); // field → the value that was filled in for the planner
const touched = new Set();
let file, pending;

function contents() {
  const body = new FormData();
  for (const [name, value] of new FormData(form)) body.append(name, value.trim());
  for (const [header, field] of meanings) body.append(...(field ? ["column", `${field}=${header}`] : ["attribute", header]));
  // A bad list is refused, not stored, unless the planner was told that only some of many will fail.
  body.append("strict", !("partly" in form.querySelector("#preview").dataset));
  body.append("file", file);
  return body;
}

async function take(chosen) {
  if (!chosen) return;
  const limit = Number(form.dataset.maxUpload);
  if (chosen.size > limit * 2 ** 20) return showProblem(problem, `${chosen.name} is over the limit of ${limit} MiB; split it`);
  // A corrected file keeps what was chosen for it. Another file starts afresh.
  if (chosen.name !== file?.name) {
    meanings.clear();
    for (const name of offered.keys()) if (!touched.has(name)) form.elements[name].value = "";
    offered.clear();
  }
  try {
    // A copy, since a browser will not send a file that was saved again after it was picked.
    file = new File([await chosen.arrayBuffer()], chosen.name);
  } catch {
    return showProblem(problem, `${chosen.name} cannot be opened; choose a file, and not a folder`);
  }
  picker.value = "";
  drop.querySelector("strong").textContent = file.name;
  form.classList.add("has-file");
  check();
}

async function check() {
  if (!file) return;
  pending?.abort();
  pending = new AbortController();
  form.classList.add("checking");
  try {
    const headers = { "Time-Zone": Intl.DateTimeFormat().resolvedOptions().timeZone };
    const response = await request(form.dataset.preview, { method: "POST", headers, body: contents(), signal: pending.signal });
    const preview = parsePage(await response.text()).querySelector("#preview");
    if (acceptOffers(preview.dataset)) return check();
    for (const select of preview.querySelectorAll("select")) select.value = meanings.get(select.dataset.header) ?? select.value;
    swap(form.querySelector("#preview"), preview);
    showProblem(problem, null);
    form.querySelector("#verdict").textContent = preview.dataset.verdict;
    solve.disabled = !("ready" in preview.dataset);
  } catch (error) {
    if (error.name === "AbortError") return;
    showProblem(problem, error.message);
    form.querySelector("#verdict").textContent = "";
  }
  form.classList.remove("checking");
}

// Fills in what the file calls for, where the planner has not said otherwise. True if anything changed.
function acceptOffers({ offerObjective, offerStart, offerZone }) {
  const before = offered.size;
  const offer = (name, value) => {
    if (!value || touched.has(name) || offered.has(name) || form.elements[name].value) return;
    offered.set(name, (form.elements[name].value = value));
  };
  offer("objective", offerObjective);
  offer("start", offerStart);
  offer("timezone", offerZone);
  return offered.size > before;
}

function setMeaning({ value, dataset }) {
  for (const [header, field] of meanings) if (field && field === value) meanings.set(header, "");
  meanings.set(dataset.header, value);
}

const checkSoon = debounced(check, 500);
picker.addEventListener("change", () => take(picker.files[0]));
form.addEventListener("input", ({ target }) => {
  if (target === picker) return;
  if ("header" in target.dataset) setMeaning(target);
  else touched.add(target.name);
  solve.disabled = false; // until the check says otherwise
  target.matches("select, [type=checkbox]") ? check() : checkSoon();
});
form.addEventListener("click", (event) => {
  const field = form.elements[event.target.dataset.field];
  if (!field) return;
  event.preventDefault();
  field.closest("details")?.setAttribute("open", "");
  if (!event.target.dataset.answer) return field.focus();
  field.value = event.target.dataset.answer;
  check();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!file) return;
  attempt(solve, problem, async () => {
    follow(await (await request(form.dataset.submit, { method: "POST", body: contents() })).json());
  });
});

for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    drop.classList.toggle("over", name === "dragover");
    if (name === "drop") take(event.dataTransfer.files[0]);
  });
}
take(picker.files[0]); // chosen while the page was loading
