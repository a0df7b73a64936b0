// The time cursor. Each chart of time holds a hidden upright line, whose label gives the chart's
// first time, last time and width. Moving it by a finished animation spares Vega all work, and
// survives its redrawing.
const CURSOR = '[aria-label^="Time cursor"]';
const cursor = (window.timeCursor ??= { animations: new WeakMap() });

function showTime(time, owner) {
  if (!cursor.lines) watchCharts();
  if (!cursor.owner) cursor.lines = document.querySelectorAll(CURSOR);
  Object.assign(cursor, { time, owner });
  placeCursors();
}

function watchCharts() {
  new MutationObserver(() => {
    if (!cursor.owner) return;
    cursor.request ??= requestAnimationFrame(() => {
      cursor.request = null;
      cursor.lines = document.querySelectorAll(CURSOR);
      placeCursors();
    });
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["aria-label"] });
}

function placeCursors() {
  if (!cursor.owner?.isConnected) cursor.owner = null;
  for (const line of cursor.lines) {
    const [first, last, width] = line.getAttribute("aria-label").split(" ").slice(2).map(Number);
    const fraction = (cursor.time - first) / (last - first);
    const isOn = cursor.owner && fraction > -1e-6 && fraction < 1 + 1e-6;
    const look = { translate: `${isOn ? fraction * width : 0}px`, opacity: isOn ? 0.9 : 0 };
    const held = cursor.animations.get(line);
    if (held && held.id !== JSON.stringify(look)) held.effect.setKeyframes([look, look]);
    if (!held) {
      // A paused one would put the line, and all that lies over it, in layers of their own.
      const animation = line.animate([look, look], { duration: 1, fill: "both" });
      animation.finish();
      cursor.animations.set(line, animation);
      line.parentNode.setAttribute("aria-hidden", "true");
    }
    cursor.animations.get(line).id = JSON.stringify(look);
  }
}
