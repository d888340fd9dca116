// The card that tells of one job. Everything in it is set as text.

import { readable } from "./axis.js";
import { HEADER } from "./view.js";

const MOST_ATTRIBUTES = 6;

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function facts(jobs, job, axis) {
  const amount = (time) => `${readable(time)}${jobs.time_unit ? ` ${jobs.time_unit}` : ""}`;
  const attributes = Object.entries(jobs.attributes?.[job] ?? {}).slice(0, MOST_ATTRIBUTES);
  return [
    ["Machine", jobs.machines[jobs.lane[job]]],
    ["Position", jobs.position[job]],
    ["Start", axis.format(jobs.start[job])],
    ["Completion", axis.format(jobs.completion[job])],
    ["Due", jobs.due?.[job] == null ? null : axis.format(jobs.due[job])],
    ["Late by", jobs.tardiness?.[job] > 0 ? amount(jobs.tardiness[job]) : null],
    ["Processing", amount(jobs.processing_time[job])],
    ["Setup", jobs.setup[job] ? amount(jobs.setup[job]) : null],
    ["Resource", jobs.resource[job] ? readable(jobs.resource[job]) : null],
    ...attributes.map(([name, value]) => [name, value instanceof Object ? JSON.stringify(value) : value]),
  ].filter(([, value]) => value != null);
}

// A chosen job's card stays, and has links. A hovered one's lets the pointer through.
export function fillCard(card, jobs, job, axis, isChosen) {
  card.hidden = job === null;
  card.classList.toggle("chosen", isChosen);
  if (job === null) return;
  card.querySelector("strong").textContent = jobs.id[job];
  card.querySelector(".badge").hidden = !(jobs.tardiness?.[job] > 0);
  card.querySelector("dl").replaceChildren(...facts(jobs, job, axis).flatMap(([name, value]) => [element("dt", name), element("dd", value)]));
  for (const link of card.querySelectorAll("a")) {
    link.href = link.dataset.before + encodeURIComponent(jobs.id[job]) + (link.dataset.after ?? "");
  }
}

// Beside the job's bar, or else below its row, so that it hides neither.
export function placeCard(card, view, job) {
  const [width, y] = [card.offsetWidth, Math.min(Math.max(view.y(view.rowOf[job]), HEADER), view.height)];
  const [left, right] = [view.x(view.startOf(job)) - width - 14, view.x(view.endOf(job)) + 14];
  const beside = view.byMachine ? undefined : [right, left].find((x) => x >= view.gutter && x + width <= view.width);
  const below = Math.max(Math.min(view.x(view.startOf(job)), view.width - width - 8), view.gutter);
  const top = beside === undefined ? y + view.rowHeight : Math.max(Math.min(y, view.height - card.offsetHeight), 0);
  Object.assign(card.style, { left: `${beside ?? below}px`, top: `${top}px` });
}
