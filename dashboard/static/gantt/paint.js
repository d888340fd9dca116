// Draws what is in sight, and only that, so the size of the schedule hardly matters.

import { HEADER, countUntil } from "./view.js";

const [INK, MUTED, LINE, PAUSE, ROW] = ["#1d2733", "#5d6b7c", "#e2e6ec", "#eff1f5", "#2762c912"];
const ON_TIME = { fill: "#cfdffb", edge: "#2762c9" };
const LATE = { fill: "#fbd9d6", edge: "#c0362c" };
const SETUP = "#b4bcc8";
const FONT = "12px system-ui, sans-serif";

export function gutterFor(pen, labels, width) {
  pen.font = FONT;
  const longest = labels.reduce((a, b) => (b.length > a.length ? b : a), "");
  return Math.min(Math.max(pen.measureText(longest).width + 42, 64), width * 0.3, 220);
}

// `marks` has the `hovered` and the `chosen` job, and the set `found` while a search is on.
export function paint(pen, view, axis, marks) {
  pen.clearRect(0, 0, view.width, view.height);
  Object.assign(pen, { font: FONT, textBaseline: "middle", lineWidth: 1 });
  const ticks = axis.ticks(view.from, view.to, view.perPixel);
  const active = [marks.hovered, marks.chosen].filter((job) => job !== null);
  const breaks = breaksInSight(view);
  for (const [from, to] of breaks) box(pen, PAUSE, view.x(from), HEADER, (to - from) / view.perPixel, view.height);
  for (const { at } of ticks) box(pen, LINE, Math.round(view.x(at)), HEADER, 1, view.height);
  for (const row of view.rowsInSight) {
    const y = view.y(row);
    if (view.byMachine) box(pen, LINE, 0, y + view.rowHeight, view.width, 1);
    else if (active.includes(row)) box(pen, ROW, 0, y, view.width, view.rowHeight);
    for (const job of view.jobsBetween(row, view.from, view.to)) {
      pen.globalAlpha = !marks.found || marks.found.has(job) ? 1 : 0.3;
      paintJob(pen, view, job, breaks);
    }
    pen.globalAlpha = 1;
    if (!view.byMachine) paintDueDate(pen, view, row);
  }
  for (const job of active) {
    const [left, right] = [view.x(view.jobs.start[job]), view.x(view.endOf(job))].map((x) => clamp(x, view));
    Object.assign(pen, { strokeStyle: INK, lineWidth: job === marks.chosen ? 2 : 1 });
    pen.strokeRect(left - 1.5, view.y(view.rowOf[job]) + 3.5, right - left + 3, view.rowHeight - 7);
    if (view.byMachine) paintDueDate(pen, view, job);
  }
  paintLabels(pen, view, marks);
  paintAxis(pen, view, ticks);
}

// None once they would be too fine to see.
function breaksInSight({ jobs: { breaks }, from, to, width }) {
  const first = countUntil(breaks.length, (place) => breaks[place][1] > from);
  const end = countUntil(breaks.length, (place) => breaks[place][0] >= to);
  return end - first > width / 12 ? [] : breaks.slice(first, end);
}

// The stretches of work between two times, in pixels.
function pieces(view, from, to, breaks) {
  const edges = [from];
  let place = countUntil(breaks.length, (each) => breaks[each][1] > from);
  while (place < breaks.length && breaks[place][0] < to) edges.push(...breaks[place++]);
  const xs = [...edges, Math.max(from, to)].map((time) => clamp(view.x(time), view));
  return xs.flatMap((x, at) => (at % 2 ? [] : [[x, Math.max(xs[at + 1] - x, 1)]]));
}

function paintJob(pen, view, job, breaks) {
  const { jobs, rowHeight } = view;
  const [y, height] = [view.y(view.rowOf[job]) + 6, rowHeight - 12];
  const isLate = jobs.tardiness?.[job] > 0;
  const { fill, edge } = isLate ? LATE : ON_TIME;
  if (jobs.setup[job] > 0) {
    for (const [x, width] of pieces(view, jobs.setup_start[job], jobs.setup_end[job], breaks)) {
      box(pen, SETUP, x, y + height / 4, width, height / 2);
    }
  }
  const parts = pieces(view, jobs.start[job], jobs.completion[job], breaks);
  parts.slice(1).forEach(([resumes], place) => {
    const pauses = parts[place][0] + parts[place][1] - 1;
    box(pen, edge, pauses, y + height / 2, resumes - pauses, 1);
  });
  for (const [x, width] of parts) {
    if (width < 3) {
      // Too thin for stripes, so a late job is taller instead.
      box(pen, edge, x, isLate ? y - 4 : y, width, isLate ? height + 8 : height);
      continue;
    }
    box(pen, isLate ? stripes(pen) : fill, x, y, width - 1, height);
    pen.strokeStyle = edge;
    pen.strokeRect(x + 0.5, y + 0.5, width - 2, height - 1);
  }
  const [x, width] = parts.reduce((a, b) => (b[1] > a[1] ? b : a));
  if (view.byMachine && width > 24) write(pen, INK, `${isLate && width > 60 ? "▲ " : ""}${jobs.id[job]}`, x + 4, y + height / 2, width - 7);
}

function paintDueDate(pen, view, job) {
  const due = view.jobs.due?.[job];
  if (due == null) return;
  const [x, y] = [clamp(view.x(due), view), view.y(view.rowOf[job]) + view.rowHeight / 2];
  const start = clamp(view.x(view.jobs.start[job]), view);
  const colour = view.jobs.tardiness?.[job] > 0 ? LATE.edge : INK;
  for (let dot = x; dot < start - 2; dot += 5) box(pen, colour, dot, y, 2, 1);
  pen.beginPath();
  for (const [dx, dy] of [[0, -6], [5, 0], [0, 6], [-5, 0]]) pen.lineTo(x + dx, y + dy);
  pen.closePath();
  Object.assign(pen, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 1 });
  pen.fill();
  pen.stroke();
}

function paintLabels(pen, view, { found }) {
  box(pen, "#fff", 0, 0, view.gutter, view.height);
  box(pen, LINE, view.gutter, 0, 1, view.height);
  for (const row of view.rowsInSight) {
    const y = view.y(row) + view.rowHeight / 2;
    const isLate = !view.byMachine && view.jobs.tardiness?.[row] > 0;
    pen.globalAlpha = view.byMachine || !found || found.has(row) ? 1 : 0.3;
    write(pen, isLate ? LATE.edge : INK, view.labels[row], 16, y, view.gutter - (isLate ? 34 : 20));
    if (isLate) write(pen, LATE.edge, "▲", view.gutter - 16, y, 16);
  }
  pen.globalAlpha = 1;
}

function paintAxis(pen, view, ticks) {
  box(pen, "#fff", 0, 0, view.width, HEADER);
  box(pen, LINE, 0, HEADER - 1, view.width, 1);
  for (const { at, label } of ticks.filter(({ at }) => at >= view.from)) {
    box(pen, LINE, Math.round(view.x(at)), HEADER - 16, 1, 16);
    if (view.x(at) + 4 + pen.measureText(label).width < view.width) write(pen, MUTED, label, view.x(at) + 4, HEADER - 10);
  }
  // Each heading stays at the left edge for as long as its day or month is in sight.
  const heads = ticks.filter((tick, place) => tick.heading && tick.heading !== ticks[place - 1]?.heading);
  pen.font = `600 ${FONT}`;
  heads.forEach(({ at, heading }, place) => {
    const x = Math.max(view.x(at), view.gutter) + 4;
    const room = (heads[place + 1] ? view.x(heads[place + 1].at) : view.width) - x - 6;
    const short = heading.replace(/(?<=\d \w+) \d{4}$/, ""); // of days, only the first has its year
    const fitting = [place ? short : heading, short].find((text) => pen.measureText(text).width <= room);
    if (fitting) write(pen, INK, fitting, x, 13);
  });
}

const clamp = (x, view) => Math.min(Math.max(x, view.gutter - 8), view.width + 8);

function box(pen, fill, x, y, width, height) {
  pen.fillStyle = fill;
  pen.fillRect(x, y, width, height);
}

function write(pen, colour, text, x, y, room = Infinity) {
  let shown = text;
  for (let kept = Math.min(text.length, Math.ceil(room / 4)); kept > 0 && pen.measureText(shown).width > room; ) {
    // Ids that end in a number differ at their ends.
    shown = --kept < 2 ? "" : /\d$/.test(text) ? `…${text.slice(-kept)}` : `${text.slice(0, kept)}…`;
  }
  pen.fillStyle = colour;
  pen.fillText(shown, x, y);
}

let pattern;

function stripes(pen) {
  if (pattern) return pattern;
  const tile = Object.assign(document.createElement("canvas"), { width: 8, height: 8 }).getContext("2d");
  box(tile, LATE.fill, 0, 0, 8, 8);
  Object.assign(tile, { strokeStyle: "#ec9a93", lineWidth: 2 });
  tile.stroke(new Path2D("M-2 2 2-2M-1 9 9-1M6 10 10 6"));
  return (pattern = pen.createPattern(tile.canvas, "repeat"));
}
