// On a projector, a lesson's figure or its controls shrink if they would run under the script's bar.
const SMALLEST = 0.6;
// A chart or a scene may grow without any change that the frame's own watch would see.
const sizes = new ResizeObserver(changed);
const watched = new WeakSet();

whenChanged(() => {
  const bar = document.querySelector("nav.script[data-clicker]");
  const scrolled = document.querySelector('[data-testid="stMain"]')?.scrollTop ?? 0;
  for (const part of document.querySelectorAll(".st-key-lesson-main, .st-key-lesson-side")) {
    if (bar && !watched.has(part)) {
      watched.add(part);
      sizes.observe(part);
    }
    const zoom = Number(part.style.zoom || 1);
    let wanted = 1;
    if (bar && innerWidth >= 900) {
      const { top, height } = part.getBoundingClientRect();
      const room = bar.getBoundingClientRect().top - top - scrolled - 4;
      // A little to spare is left alone, so that a figure does not breathe as a slider moves.
      const isSnug = room >= height && height > 0.93 * room;
      wanted = isSnug ? zoom : Math.max(SMALLEST, Math.min(1, (0.985 * zoom * room) / height));
    }
    if (Math.abs(wanted - zoom) > 0.001) {
      part.style.zoom = wanted === 1 ? "" : wanted;
      changed();
    }
  }
});

// What floats over the page takes the theme's background, which Streamlit tells no style sheet.
whenChanged(() => {
  const app = document.querySelector('[data-testid="stApp"]');
  if (app) document.body.style.setProperty("--page", getComputedStyle(app).backgroundColor);
});
