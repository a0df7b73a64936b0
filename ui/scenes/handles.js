// A point of the picture that drags one or two constants. The server says where it is and how far
// it moves for a unit of each; the handle solves that linear relation for the constants.
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEY_PIXELS = 6;
const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
const within = (value, low, high) => Math.min(Math.max(value, low), high);

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((each) => each * power >= least * 0.999);
}

// The changes of the constants that come closest to a shift in pixels.
function changesFor(shift, [a, b]) {
  if (!b) return [dot(shift, a) / dot(a, a) || 0];
  const determinant = a[0] * b[1] - a[1] * b[0];
  if (Math.abs(determinant) <= 1e-6 * Math.hypot(...a) * Math.hypot(...b)) {
    return [...changesFor(shift, [a]), 0];
  }
  return [shift[0] * b[1] - shift[1] * b[0], a[0] * shift[1] - a[1] * shift[0]].map(
    (each) => each / determinant,
  );
}

class Handle {
  constructor(stage) {
    this.stage = stage;
    const node = (this.node = stage.appendChild(document.createElement("div")));
    Object.assign(node, { className: "handle", tabIndex: 0, role: "slider" });
    const children = [{ tag: "circle", attributes: { r: 11 } }, { tag: "path" }];
    const attributes = { viewBox: "-12 -12 24 24", "aria-hidden": true };
    node.append(build({ tag: "svg", attributes, children }), document.createElement("span"));
    node.onpointerdown = (event) => this.grab(event);
    node.onpointermove = (event) => this.drag(event);
    node.onlostpointercapture = () => this.letGo();
    node.onkeydown = (event) => this.press(event);
    node.onkeyup = node.onblur = () => this.offset || this.hand.release();
  }

  update(data, picture, hand) {
    Object.assign(this, { data, picture, hand });
    this.slopes = data.constants.map((each) => each.slope);
    if (!hand.busy || !this.moved) {
      this.values = data.constants.map((each) => each.value);
      this.moved = false;
    }
    const [[x, y], second] = this.slopes;
    const arrows = this.node.querySelector("path");
    const along = "M-8.5 0l5-4v8zM8.5 0l-5-4v8z";
    const everyWay = "M-8.5 0l4-3v6zM8.5 0l-4-3v6zM0-8.5l-3 4h6zM0 8.5l-3-4h6z";
    arrows.setAttribute("d", second ? everyWay : along);
    arrows.setAttribute("transform", `rotate(${second ? 0 : (Math.atan2(y, x) * 180) / Math.PI})`);
    this.node.dataset.name = data.name;
    this.draw();
  }

  get place() {
    const changes = this.data.constants.map((each, index) => this.values[index] - each.value);
    return this.data.place.map((start, axis) =>
      changes.reduce((sum, change, index) => sum + change * this.slopes[index][axis], start),
    );
  }

  draw() {
    const { node, data, picture, values } = this;
    const x = within(this.place[0] / picture.width, 0, 1);
    const y = within(this.place[1] / picture.height, 0, 1);
    Object.assign(node.style, { left: `${100 * x}%`, top: `${100 * y}%` });
    node.classList.toggle("far-left", x < 0.2);
    node.classList.toggle("far-right", x > 0.8);
    node.classList.toggle("far-up", y < 0.2);
    const shown = data.constants.map((each, k) => `${each.name} = ${+values[k].toPrecision(4)}`);
    node.querySelector("span").textContent = node.ariaValueText = shown.join(", ");
    node.ariaLabel = `${data.label}: drag, or use the arrow keys`;
    node.ariaValueNow = values[0];
    [node.ariaValueMin, node.ariaValueMax] = data.constants[0].range ?? [-1e9, 1e9];
  }

  pointer(event) {
    const box = this.stage.getBoundingClientRect();
    const scale = this.picture.width / box.width;
    return [(event.clientX - box.left) * scale, (event.clientY - box.top) * scale];
  }

  grab(event) {
    if (event.button) return;
    this.node.setPointerCapture(event.pointerId);
    this.node.classList.add("held");
    this.offset = this.pointer(event).map((each, axis) => each - this.place[axis]);
  }

  drag(event) {
    if (!this.offset) return;
    const sides = [this.picture.width, this.picture.height];
    const shift = this.pointer(event).map(
      (each, axis) => within(each - this.offset[axis], 0, sides[axis]) - this.data.place[axis],
    );
    const changes = changesFor(shift, this.slopes);
    this.moveTo(this.data.constants.map((each, index) => each.value + changes[index]));
  }

  letGo() {
    this.offset = null;
    this.node.classList.remove("held");
    this.hand.release();
  }

  // An arrow moves the handle that way. If it cannot go that way, right and up raise the value.
  press(event) {
    const range = this.data.constants[0].range;
    const end = { Home: range?.[0], End: range?.[1] }[event.key];
    const way = ARROWS[event.key];
    if (!way && end === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    if (!way) return this.moveTo(this.values.with(0, end));
    const leanings = this.slopes.map((slope) => dot(slope, way) / Math.hypot(...slope) || 0);
    const index = leanings.length > 1 && Math.abs(leanings[1]) > Math.abs(leanings[0]) ? 1 : 0;
    const sign = Math.abs(leanings[index]) > 0.3 ? Math.sign(leanings[index]) : way[0] - way[1];
    const step = this.step(index, KEY_PIXELS) * (event.shiftKey ? 5 : 1);
    this.moveTo(this.values.with(index, this.values[index] + sign * step), index);
  }

  step(index, pixels) {
    return roundStep(pixels / (Math.hypot(...this.slopes[index]) || 1));
  }

  // Values are rounded to about a pixel, which keeps links short.
  moveTo(wanted, only) {
    const values = wanted.map((value, index) => {
      if (only !== undefined && index !== only) return value;
      const [step, range] = [this.step(index, 0.8), this.data.constants[index].range];
      const rounded = +(Math.round(value / step) * step).toPrecision(12);
      return range ? within(rounded, ...range) : rounded;
    });
    if (values.every((value, index) => value === this.values[index])) return;
    Object.assign(this, { values, moved: true });
    this.draw();
    const names = this.data.constants.map((each) => each.parameter);
    this.hand.move(Object.fromEntries(names.map((name, index) => [name, values[index]])));
  }
}
