// Mouse and fingers: drag to pan, pinch or Ctrl and the wheel to zoom, point to see a job, and click to choose it.

const DRAG_PIXELS = 5;

export function listenToPointers(canvas, view, chart) {
  const down = new Map(); // pointer → where it is
  let travelled = 0;
  const spread = () => Math.max(Math.max(...down.values()) - Math.min(...down.values()), 20);

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    down.set(event.pointerId, event.offsetX);
    travelled = down.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", ({ pointerId, offsetX, offsetY }) => {
    if (!down.has(pointerId)) return chart.hover(view.jobAt(offsetX, offsetY));
    const [moved, before] = [offsetX - down.get(pointerId), spread()];
    down.set(pointerId, offsetX);
    travelled += Math.abs(moved);
    view.pan(-moved / down.size);
    if (down.size === 2) view.zoom(spread() / before, [...down.values()].reduce((a, b) => a + b) / 2);
    if (travelled >= DRAG_PIXELS) chart.hover(null);
    chart.redraw();
  });
  canvas.addEventListener("pointerup", ({ pointerId, offsetX, offsetY }) => {
    if (down.delete(pointerId) && travelled < DRAG_PIXELS) chart.choose(view.jobAt(offsetX, offsetY));
  });
  canvas.addEventListener("pointercancel", ({ pointerId }) => down.delete(pointerId));
  canvas.addEventListener("pointerleave", () => chart.hover(null));
  canvas.addEventListener("dblclick", ({ offsetX }) => {
    view.zoom(3, offsetX);
    chart.redraw();
  });
  canvas.addEventListener("wheel", (event) => {
    const { ctrlKey, metaKey, shiftKey, deltaX, deltaY, offsetX } = event;
    if (ctrlKey || metaKey) view.zoom(Math.exp(-Math.max(Math.min(deltaY, 40), -40) / 100), offsetX);
    else if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) view.pan(deltaX || deltaY);
    else return; // the plain wheel scrolls, as it does everywhere
    event.preventDefault();
    chart.redraw();
  }, { passive: false });
}
