// The player of film.py. It runs again whenever the page sends new frames.
const players = new WeakMap();

export default function ({ data, parentElement }) {
  const [button, scrubber, caption] = ["button", "input", "span"].map((tag) =>
    parentElement.querySelector(tag),
  );
  const count = data.captions.length;
  const player = players.get(parentElement) ?? {};
  players.set(parentElement, player);
  // A chart echoes the frame that it last drew. One that started before the player must not win.
  Object.defineProperty(document.body, "value", {
    get: () => player.frame,
    set() {},
    configurable: true,
  });

  function show(frame) {
    player.frame = frame;
    scrubber.value = frame;
    caption.textContent = data.captions[frame - 1];
    scrubber.setAttribute("aria-valuetext", caption.textContent);
    document.body.dispatchEvent(new Event("film-frame"));
  }

  function pause() {
    cancelAnimationFrame(player.request);
    player.playing = false;
    button.textContent = "Play";
  }

  // Frames follow the clock, so a slow machine skips some instead of slowing the motion.
  function play() {
    const first = player.frame < count ? player.frame : 1;
    const began = performance.now();
    function tick() {
      const passed = (performance.now() - began) / (1000 * data.seconds);
      const frame = Math.min(first + Math.floor(passed * (count - 1)), count);
      if (frame !== player.frame) show(frame);
      if (frame < count) player.request = requestAnimationFrame(tick);
      else pause();
    }
    player.playing = true;
    button.textContent = "Pause";
    tick();
  }

  button.onclick = () => (player.playing ? pause() : play());
  scrubber.oninput = () => {
    pause();
    show(Number(scrubber.value));
  };
  scrubber.max = count;
  scrubber.setAttribute("aria-label", data.name);

  const wasPlaying = player.playing;
  pause();
  show(Math.min(player.frame ?? data.start, count));
  if (wasPlaying) play();
  return pause;
}
