// The hand of latency.py. It holds a slider or a point, and makes its next move as soon as the last
// has been sent. It gives the number of pictures, and the seconds until the last one was drawn.
async (control, [mostMoves, mostSeconds]) => {
  const hand = window.hands.of.get(control.getRootNode());
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const hold = (key) => control.dispatchEvent(new KeyboardEvent("keydown", { key, repeat: true }));

  function* moves() {
    if (!control.max) {
      const { ariaValueMin: low, ariaValueMax: high, ariaValueNow: now } = control;
      const upright = control.ariaOrientation === "vertical";
      const keys = upright ? ["ArrowDown", "ArrowUp"] : ["ArrowLeft", "ArrowRight"];
      for (let count = 0; count < mostMoves; count++) yield hold(keys[+(high - now > now - low)]);
      return;
    }
    // The stops nearest to where it starts: first those above, then those below.
    const start = Number(control.value);
    const places = Array.from({ length: Number(control.max) + 1 }, (_, place) => place)
      .sort((a, b) => Math.abs(a - start) - Math.abs(b - start))
      .slice(1, mostMoves + 1);
    hold("ArrowRight");
    for (const place of [...places.filter((p) => p > start), ...places.filter((p) => p < start)]) {
      control.value = place;
      yield control.dispatchEvent(new Event("input"));
    }
  }

  // Several charts that change for one answer are one picture, and so are answers within one frame.
  const pictured = new Set();
  let [isPainting, drawn] = [false, 0];
  const observer = new MutationObserver(async (changes) => {
    const inChart = ({ target }) => target.closest?.('[data-testid="stVegaLiteChart"]');
    if (isPainting || !changes.some(inChart)) return;
    const { answered } = hand.component.data;
    isPainting = true;
    await frame();
    pictured.add(answered);
    [isPainting, drawn] = [false, performance.now()];
  });
  observer.observe(document.body, { subtree: true, childList: true, attributes: true });

  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const began = performance.now();
  for (const _ of moves()) {
    while (hand.sent && hand.sent.wanted !== hand.wanted) await pause(10);
    if (performance.now() - began > 1000 * mostSeconds) break;
  }
  while (hand.sent) await pause(10);
  await pause(150);
  await frame();
  observer.disconnect();
  return [pictured.size, (drawn - began) / 1000];
}
