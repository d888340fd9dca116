// Which part of the schedule is in sight, and where on the canvas each job lies.

export const HEADER = 42;

// How many of the first `count` places come before the first for which `isPast` holds.
export function countUntil(count, isPast) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export class View {
  width = 1;
  height = 1;
  gutter = 0;
  top = 0;
  fitsRows = false;

  constructor(jobs) {
    this.jobs = jobs;
    const [first, last] = this.spanOf(jobs.id.keys());
    const margin = (last - first || 1) * 0.02;
    this.whole = [first - margin, last + margin];
    [this.from, this.to] = this.whole;
  }

  // A row is a machine with its jobs in order, or a single job.
  arrange(byMachine) {
    const { id, lane, machines } = this.jobs;
    this.byMachine = byMachine;
    this.rowHeight = byMachine ? (machines.length > 8 ? 32 : 46) : 28;
    this.labels = byMachine ? (machines.length ? machines : ["Machine"]) : id;
    this.rowOf = byMachine ? lane : [...id.keys()];
    this.rows = this.labels.map(() => []);
    this.rowOf.forEach((row, job) => this.rows[row].push(job));
  }

  spanOf(jobs) {
    let [first, last] = [Infinity, -Infinity];
    for (const job of jobs) [first, last] = [Math.min(first, this.startOf(job)), Math.max(last, this.endOf(job))];
    return [first, last];
  }

  startOf = (job) => (this.jobs.setup[job] ? this.jobs.setup_start : this.jobs.start)[job];
  endOf = (job) => Math.max(this.jobs.completion[job], this.jobs.start[job]);
  x = (time) => this.gutter + (time - this.from) / this.perPixel;
  y = (row) => HEADER + row * this.rowHeight - this.top;
  timeAt = (x) => this.from + (x - this.gutter) * this.perPixel;

  get perPixel() {
    return (this.to - this.from) / Math.max(this.width - this.gutter, 1);
  }

  get rowsInSight() {
    const first = Math.max(Math.floor(this.top / this.rowHeight), 0);
    const end = Math.min(Math.ceil((this.top + this.height - HEADER) / this.rowHeight), this.rows.length);
    return Array.from({ length: Math.max(end - first, 0) }, (_, place) => first + place);
  }

  jobsBetween(row, from, to) {
    const jobs = this.rows[row];
    const first = countUntil(jobs.length, (place) => this.endOf(jobs[place]) >= from);
    return jobs.slice(first, countUntil(jobs.length, (place) => this.startOf(jobs[place]) > to));
  }

  // The job under a point, or within a few pixels of it. A job's own row counts all along.
  jobAt(x, y) {
    const row = Math.floor((y - HEADER + this.top) / this.rowHeight);
    if (y < HEADER || row >= this.rows.length) return null;
    if (!this.byMachine) return row;
    if (x < this.gutter) return null;
    const near = (pixels) => this.jobsBetween(row, this.timeAt(x - pixels), this.timeAt(x + pixels))[0];
    return near(0) ?? near(8) ?? null;
  }

  // The job of a row that is nearest to a time.
  nearest(row, time) {
    const jobs = this.rows[row];
    return jobs[Math.min(countUntil(jobs.length, (place) => this.endOf(jobs[place]) > time), jobs.length - 1)];
  }

  show(from, to) {
    this.fitsRows = false;
    const [first, last] = this.whole;
    const span = Math.min(Math.max(to - from, this.jobs.zone ? 20 : (last - first) * 1e-7), last - first);
    this.from = Math.min(Math.max((from + to - span) / 2, first), last - span);
    this.to = this.from + span;
  }

  // Gives the whole width to the rows in sight, and goes on doing so until the planner zooms or pans.
  fitRows() {
    const [first, last] = this.spanOf(this.rowsInSight.flatMap((row) => this.rows[row]));
    this.show(first - (last - first) * 0.05, last + (last - first) * 0.25);
    this.fitsRows = true;
  }

  // Scrolling through the jobs moves through time too, or their bars would leave the picture.
  scrollTo(top) {
    const middle = () => this.startOf(this.rowsInSight[this.rowsInSight.length >> 1]);
    const before = middle();
    this.top = top;
    if (this.fitsRows) this.fitRows();
    else if (!this.byMachine) this.pan((middle() - before) / this.perPixel);
  }

  zoom(factor, x = (this.gutter + this.width) / 2) {
    const fixed = this.timeAt(x);
    this.show(fixed - (fixed - this.from) / factor, fixed + (this.to - fixed) / factor);
  }

  pan(pixels) {
    const shift = pixels * this.perPixel;
    this.show(this.from + shift, this.to + shift);
  }

  // Brings a job into sight, and if asked, near enough to be told from its neighbours.
  reveal(job, closeUp) {
    const [start, end] = [this.startOf(job), this.endOf(job)];
    const isTiny = closeUp && end > start && (end - start) / this.perPixel < 12;
    const span = isTiny ? ((end - start) * (this.width - this.gutter)) / 48 : this.to - this.from;
    if (isTiny || start < this.from || end > this.to) this.show((start + end - span) / 2, (start + end + span) / 2);
  }
}
