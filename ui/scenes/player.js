// The player of player.py. Its export runs again whenever the page sends new data.
const players = new WeakMap();
// By key and subject, so that the time survives new data and a change of view.
const clocks = (window.sceneClocks ??= new Map());
const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

class Player {
  handles = new Map();
  movers = [];

  constructor(root) {
    for (const name of ["scene", "stage", "picture", "caption", "legend"]) {
      this[name] = root.querySelector(`.${name}`);
    }
    this.button = root.querySelector("button");
    this.scrubber = root.querySelector("input");
    this.button.onclick = () => (this.clock.playing ? this.clock.pause() : this.clock.play());
    this.scrubber.oninput = () => {
      this.clock.fraction = this.scrubber.value / Math.max(this.last, 1);
      this.clock.pause();
    };
    this.scrubber.onkeydown = (event) => event.stopPropagation();
    new ResizeObserver(() => this.sizeLetters()).observe(this.stage);
    // The page's dimming of a slow answer does not reach in here, and must spare the handles.
    const dimmer = new MutationObserver(() => {
      this.picture.classList.toggle("late", shared.dimming.media === "all");
      if (!this.scene.isConnected) dimmer.disconnect();
    });
    dimmer.observe(shared.dimming, { attributeFilter: ["media"] });
  }

  update(data, hand) {
    Object.assign(this, { data, hand, last: data.captions.length - 1 });
    this.scrubber.max = this.last;
    this.scrubber.ariaLabel = data.name;
    this.caption.style.minWidth = `${0.85 * Math.max(...data.captions.map((c) => c.length))}ch`;
    if (data.picture) this.drawPicture(data.picture);
    else this.driveCharts();

    const name = `${location.pathname} ${data.key} ${data.subject}`;
    const isNew = !clocks.has(name);
    if (isNew) clocks.set(name, new Clock(data.start));
    if (this.clock && this.clock !== clocks.get(name)) this.clock.pause();
    this.clock = Object.assign(clocks.get(name), {
      seconds: data.seconds,
      onchange: () => this.showFrame(),
      isShown: () => this.scene.isConnected,
    });
    if (isNew && data.autoplay && !prefersStillness()) this.clock.play(0);
    else this.showFrame();
  }

  drawPicture(picture) {
    const { width, height, tallest, zoom } = picture;
    this.stage.hidden = false;
    this.stage.style.maxWidth = `${(tallest * width) / height}px`;
    this.scene.style.setProperty("--zoom", zoom);
    this.picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.picture.ariaLabel = picture.description;
    this.movers = [];
    this.picture.replaceChildren(...picture.elements.map((each) => build(each, this.movers)));
    // The legend keeps its height through a drag, which leaves the real system out.
    if (picture.dragging) this.legend.style.minHeight ||= `${this.legend.offsetHeight}px`;
    else this.legend.style.minHeight = "";
    this.legend.replaceChildren(...picture.legend.map(legendEntry));
    this.drawHandles();
  }

  // A handle outlives the picture, since it may hold the pointer or the focus.
  drawHandles() {
    const wanted = this.data.picture?.handles ?? [];
    for (const [name, handle] of this.handles) {
      if (wanted.some((each) => each.name === name)) continue;
      handle.node.remove();
      this.handles.delete(name);
    }
    for (const each of wanted) {
      if (!this.handles.has(each.name)) this.handles.set(each.name, new Handle(this.stage));
      this.handles.get(each.name).update(each, this.data.picture, this.hand);
    }
  }

  // Text keeps near the page's own size however the picture is scaled.
  sizeLetters() {
    const { picture } = this.data;
    if (!picture || !this.stage.clientWidth) return;
    const size = (14 * picture.zoom * picture.width) / this.stage.clientWidth;
    this.stage.style.setProperty("--letters", `${within(size, 11, 17)}px`);
  }

  // A chart echoes the frame that it last drew. One that started before the player must not win.
  driveCharts() {
    const value = { get: () => this.frame + 1, set() {}, configurable: true };
    Object.defineProperty(document.body, "value", value);
  }

  showFrame() {
    const { clock, data } = this;
    const exact = clock.fraction * this.last;
    const frame = Math.round(exact);
    const action = clock.playing ? "Pause" : "Play";
    if (this.button.textContent !== action) this.button.textContent = action;
    this.scrubber.value = frame;
    this.caption.textContent = this.scrubber.ariaValueText = data.captions[frame];
    const isNewFrame = frame !== this.frame;
    this.frame = frame;
    if (data.picture) {
      for (const move of this.movers) move(exact);
      showTime(data.times[0] + clock.fraction * (data.times[1] - data.times[0]), this.scene);
    } else if (isNewFrame) document.body.dispatchEvent(new Event("film-frame"));
  }
}

export default function (component) {
  const root = component.parentElement;
  if (!players.has(root)) players.set(root, new Player(root));
  const player = players.get(root);
  const hand = follow(component, () => player.drawHandles());
  player.update(component.data, hand);
}
