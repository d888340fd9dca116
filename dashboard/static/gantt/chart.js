// Puts the Gantt chart together. The canvas stays in place while its frame scrolls over the rows.

import { request, showProblem } from "../requests.js";
import { axisFor } from "./axis.js";
import { fillCard, placeCard } from "./details.js";
import { listenToKeys } from "./keys.js";
import { gutterFor, paint } from "./paint.js";
import { listenToPointers } from "./pointers.js";
import { listenToSearch } from "./search.js";
import { HEADER, View } from "./view.js";

const section = document.querySelector("#gantt");
const find = (selector) => section.querySelector(selector);
const [frame, canvas, card] = [".frame", "canvas", ".card"].map(find);

function start(jobs) {
  const [view, axis, pen] = [new View(jobs), axisFor(jobs.zone), canvas.getContext("2d")];
  const marks = { hovered: null, chosen: null, found: null };
  let isDue = false;

  function draw() {
    isDue = false;
    paint(pen, view, axis, marks);
    if (!card.hidden) placeCard(card, view, marks.chosen ?? marks.hovered);
    find(".range").textContent = `${axis.format(jobs.zone ? view.from : Math.max(view.from, 0))} to ${axis.format(view.to)}`;
  }

  function setMark(name, job) {
    if (marks[name] === job) return;
    marks[name] = job;
    if (name === "chosen" || marks.chosen === null) fillCard(card, jobs, marks.chosen ?? marks.hovered, axis, marks.chosen !== null);
    chart.redraw();
  }

  const chart = {
    redraw: () => (isDue ||= requestAnimationFrame(draw)),
    chosen: () => marks.chosen,
    hover: (job) => setMark("hovered", job),
    choose: (job) => setMark("chosen", job),
    mark(found) {
      marks.found = found;
      chart.redraw();
    },
    goTo(job, closeUp = false) {
      chart.choose(job);
      if (job === null) return;
      const top = view.rowOf[job] * view.rowHeight;
      frame.scrollTop = Math.min(Math.max(frame.scrollTop, top + view.rowHeight + HEADER - view.height), top);
      view.top = frame.scrollTop;
      view.reveal(job, closeUp);
      chart.redraw();
    },
    zoom(how) {
      const x = marks.chosen === null ? NaN : view.x((view.startOf(marks.chosen) + view.endOf(marks.chosen)) / 2);
      if (how === "fit") view.show(...view.whole);
      else view.zoom(how === "in" ? 2 : 0.5, x > view.gutter && x < view.width ? x : undefined);
      chart.redraw();
    },
  };

  function resize() {
    [view.width, view.height] = [frame.clientWidth, frame.clientHeight];
    Object.assign(canvas, { width: view.width * devicePixelRatio, height: view.height * devicePixelRatio });
    canvas.style.height = `${view.height}px`;
    pen.scale(devicePixelRatio, devicePixelRatio);
    view.gutter = gutterFor(pen, view.labels, view.width);
    draw();
  }

  function arrange(byMachine) {
    view.arrange(byMachine);
    for (const button of section.querySelectorAll("[data-rows]")) button.ariaPressed = (button.dataset.rows === "machine") === byMachine;
    find(".rows").style.height = `${HEADER + view.rows.length * view.rowHeight + 1}px`;
    frame.scrollTop = view.top = 0;
    resize();
    if (byMachine || view.rowsInSight.length === view.rows.length) view.show(...view.whole);
    else view.fitRows();
    chart.goTo(marks.chosen);
    draw();
  }

  frame.addEventListener("scroll", () => {
    if (frame.scrollTop === view.top) return;
    view.scrollTo(frame.scrollTop);
    chart.hover(null);
    chart.redraw();
  });
  section.addEventListener("click", ({ target: { dataset } }) => {
    if (dataset.zoom) chart.zoom(dataset.zoom);
    if (dataset.rows) arrange(dataset.rows === "machine");
    if ("close" in dataset) chart.choose(null);
  });
  section.addEventListener("keydown", ({ key }) => key === "Escape" && chart.choose(null));
  document.addEventListener("click", (event) => {
    if (!("job" in event.target.dataset)) return;
    event.preventDefault();
    chart.goTo(jobs.id.indexOf(event.target.dataset.job), true);
    frame.focus();
  });
  listenToPointers(canvas, view, chart);
  listenToKeys(frame, view, chart);
  arrange(jobs.machines.length > 1);
  listenToSearch(find("input"), find(".count"), jobs, chart);
  new ResizeObserver(resize).observe(frame);
}

try {
  start(await (await request(section.dataset.timeline)).json());
} catch (error) {
  showProblem(find(".notice"), `The chart cannot be drawn: ${error.message}`);
}
