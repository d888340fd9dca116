// The keyboard: arrows go from job to job, and with Shift they pan. Plus, minus and zero zoom.

export function listenToKeys(frame, view, chart) {
  const firstInSight = () => view.rowsInSight.flatMap((row) => view.jobsBetween(row, view.from, view.to))[0] ?? 0;

  function along(job, step) {
    if (!view.byMachine) return across(job, step);
    const row = view.rows[view.rowOf[job]];
    return row[row.indexOf(job) + step] ?? job;
  }

  function across(job, step) {
    for (let row = view.rowOf[job] + step; view.rows[row]; row += step) {
      if (view.rows[row].length) return view.nearest(row, (view.startOf(job) + view.endOf(job)) / 2);
    }
    return job;
  }

  const moves = {
    ArrowLeft: (job) => along(job, -1),
    ArrowRight: (job) => along(job, 1),
    ArrowUp: (job) => across(job, -1),
    ArrowDown: (job) => across(job, 1),
    Home: () => 0,
    End: () => view.jobs.id.length - 1,
  };
  const zooms = { "+": "in", "=": "in", "-": "out", 0: "fit" };

  frame.addEventListener("keydown", (event) => {
    const { key, shiftKey } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (shiftKey && (key === "ArrowLeft" || key === "ArrowRight")) view.pan(((key === "ArrowLeft" ? -1 : 1) * view.width) / 5);
    else if (key in moves) chart.goTo(chart.chosen() === null ? firstInSight() : moves[key](chart.chosen()));
    else if (key in zooms) chart.zoom(zooms[key]);
    else return;
    event.preventDefault();
    chart.redraw();
  });
  frame.addEventListener("focus", () => {
    if (frame.matches(":focus-visible") && chart.chosen() === null) chart.goTo(firstInSight());
  });
}
