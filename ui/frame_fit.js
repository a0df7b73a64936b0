// On a projector, a lesson's figure or its controls shrink if they would run under the script's bar.
const SMALLEST = 0.6;
// A chart or a scene may grow without any change that the frame's own watch would see.
const sizes = new ResizeObserver(changed);
const fittings = new WeakMap();

function fit(part, bar) {
  const url = new URLSearchParams(location.search);
  const setting = [url.get("view"), url.get("slide"), innerWidth, innerHeight].join();
  if (!fittings.has(part)) sizes.observe(part);
  if (fittings.get(part)?.setting !== setting) fittings.set(part, { setting, growths: 0 });
  const fitting = fittings.get(part);
  const zoom = Number(part.style.zoom || 1);
  const { top, height } = part.getBoundingClientRect();
  const scrolled = document.querySelector('[data-testid="stMain"]').scrollTop;
  const room = bar.getBoundingClientRect().top - top - scrolled - 4;
  const wanted = Math.max(SMALLEST, Math.min(1, (0.985 * zoom * room) / height));
  if (height > room) return wanted;
  // A little to spare is left alone, so that a figure does not breathe as a slider moves. And
  // growing can wrap a line and so overflow again, which must not go on for ever.
  const mayGrow = wanted > zoom && height < 0.93 * room && fitting.growths++ === 0;
  return mayGrow || (wanted === 1 && height < 0.75 * room * zoom) ? wanted : zoom;
}

whenChanged(() => {
  const bar = innerWidth >= 900 && document.querySelector("nav.script[data-clicker]");
  for (const part of document.querySelectorAll(".st-key-lesson-main, .st-key-lesson-side")) {
    const zoom = bar ? fit(part, bar) : 1;
    if (Math.abs(zoom - Number(part.style.zoom || 1)) > 0.001) {
      part.style.zoom = zoom === 1 ? "" : zoom;
      changed();
    }
  }
});

// What floats over the page takes the theme's background, which Streamlit tells no style sheet.
whenChanged(() => {
  const app = document.querySelector('[data-testid="stApp"]');
  if (app) document.body.style.setProperty("--page", getComputedStyle(app).backgroundColor);
});
