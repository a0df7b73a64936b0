// The handles of handles.py. They lie over a Vega chart, and move at once while the page catches up.
const ARROWS = {
  ArrowLeft: ["x", -1],
  ArrowRight: ["x", 1],
  ArrowDown: ["y", -1],
  ArrowUp: ["y", 1],
};
const PRESSES = 40; // of an arrow, to cross a range
const SVG = "http://www.w3.org/2000/svg";

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const tidy = (value) => Number(value.toPrecision(12));

class Overlay {
  constructor(root) {
    this.root = root;
    this.figure = root.getRootNode().host.closest('[class*="st-key-handles-"]');
    const later = () => (this.frame ??= requestAnimationFrame(() => this.place()));
    const changes = { subtree: true, childList: true, attributeFilter: ["transform", "d"] };
    new MutationObserver(later).observe(this.figure, changes);
    new ResizeObserver(later).observe(this.figure);
  }

  update(component) {
    this.data = component.data;
    this.hand = follow(component, () => this.showData());
    this.showData();
  }

  showData() {
    const { points, shape, ways, names, color, zoom } = this.data;
    if (!this.hand.busy && !this.stroke && !this.hasMoved) this.points = structuredClone(points);
    const built = JSON.stringify([this.points.length, shape, names, Object.keys(ways)]);
    if (built !== this.built) this.build();
    this.built = built;
    this.root.style.setProperty("--color", color);
    this.root.style.setProperty("--grow", zoom > 1 ? 1.1 : 1);
    this.place();
  }

  build() {
    const { shape, ways, names, label } = this.data;
    const count = this.points.length;
    Object.assign(this.root.dataset, { shape, ways: Object.keys(ways).join("") });
    const div = (className) => Object.assign(document.createElement("div"), { className });
    this.grips = this.points.map((_, index) => {
      const grip = div("grip");
      grip.dataset.handle = names[(index * names.length) / count] ?? names[0];
      grip.role = "slider";
      grip.ariaLabel = count > 1 ? `${label} ${index + 1} of ${count}` : label;
      grip.ariaOrientation = ways.x ? "horizontal" : "vertical";
      grip.tabIndex = shape === "curve" && index ? -1 : 0;
      grip.onkeydown = (event) => this.press(event, index);
      grip.onkeyup = grip.onblur = () => this.stroke || this.letGo();
      this.listen(grip, index);
      return grip;
    });
    this.rules = shape === "rule" ? this.points.map(() => div("rule")) : [];
    this.rules.forEach((rule, index) => this.listen(rule, index));
    this.pad = shape === "curve" ? document.createElementNS(SVG, "svg") : null;
    if (this.pad) {
      this.pad.classList.add("pad");
      this.pad.append(document.createElementNS(SVG, "polyline"));
      this.listen(this.pad, null);
    }
    this.root.replaceChildren(...this.rules, ...(this.pad ? [this.pad] : []), ...this.grips);
  }

  // The chart's plotting area, and its scales. Vega hangs each item on its element.
  plot() {
    const chart = this.figure.querySelectorAll('[data-testid="stVegaLiteChart"]')[this.data.on];
    const group = chart?.querySelector("svg .role-frame > g");
    const scales = group?.__data__?.context?.scales;
    if (!scales?.x?.value || !scales.y?.value) return null;
    const { width, height } = group.__data__;
    const area = group.querySelector(".background").getBoundingClientRect();
    const middle = this.local(area.x + area.width / 2, area.y + area.height / 2);
    const corner = { x: middle.x - width / 2, y: middle.y - height / 2 };
    return { corner, width, height, x: scales.x.value, y: scales.y.value };
  }

  // From the screen's pixels to the overlay's, which differ where a projector shrinks the figure.
  local(x, y) {
    const box = this.root.getBoundingClientRect();
    const zoom = this.root.currentCSSZoom ?? 1;
    return { x: (x - box.x) / zoom, y: (y - box.y) / zoom };
  }

  place() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    const plot = this.plot();
    if (!plot) return;
    const { origin, ways } = this.data;
    const { x: left, y: top } = plot.corner;
    const pixels = this.points.map(({ x, y }) => [plot.x(x + origin.x), plot.y(y + origin.y)]);
    const main = ways.x ? "x" : "y";
    pixels.forEach(([x, y], index) => {
      const [grip, rule, point] = [this.grips[index], this.rules[index], this.points[index]];
      grip.style.translate = `${left + x}px ${top + y}px`;
      grip.ariaValueMin = ways[main].low;
      grip.ariaValueMax = ways[main].high;
      grip.ariaValueNow = point[main];
      const [across, up] = [point.x, point.y].map((value) => Number(value.toPrecision(4)));
      const both = ways.x ? `${across} across, ${up} up` : `${up} at ${across}`;
      grip.ariaValueText = ways.y ? both : across;
      if (rule) rule.style.cssText = `translate: ${left + x}px ${top}px; height: ${plot.height}px`;
    });
    if (this.pad) {
      const size = `width: ${plot.width}px; height: ${plot.height}px`;
      this.pad.style.cssText = `translate: ${left}px ${top}px; ${size}`;
      this.pad.firstChild.setAttribute("points", pixels.join(" "));
      this.pad.classList.toggle("drawing", this.hand.busy);
    }
    this.root.classList.add("placed");
  }

  // `index` is that of the point which the element moves, or null for the pad.
  listen(element, index) {
    element.onpointerdown = (event) => {
      const plot = this.plot();
      if (!plot || event.button || this.stroke) return;
      event.preventDefault();
      element.setPointerCapture(event.pointerId);
      // Axes that grow with the answer must not move the point, so the stroke keeps these scales.
      const { corner } = plot;
      this.stroke = { id: event.pointerId, corner, x: plot.x.copy(), y: plot.y.copy() };
      if (index === null) return this.draw(event);
      this.grips[index].focus({ preventScroll: true, focusVisible: false });
      const { x, y } = this.points[index];
      const pointer = this.local(event.clientX, event.clientY);
      this.stroke.corner = {
        x: pointer.x - plot.x(x + this.data.origin.x),
        y: pointer.y - plot.y(y + this.data.origin.y),
      };
    };
    element.onpointermove = (event) => {
      if (this.stroke?.id !== event.pointerId) return;
      if (index === null) return this.draw(event);
      const at = this.under(event);
      for (const way in this.data.ways) this.put(index, way, at[way]);
      this.moved();
    };
    element.onlostpointercapture = (event) => {
      if (this.stroke?.id !== event.pointerId) return;
      this.stroke = null;
      this.letGo();
    };
  }

  under(event) {
    const { corner, x, y } = this.stroke;
    const pointer = this.local(event.clientX, event.clientY);
    return {
      x: x.invert(pointer.x - corner.x) - this.data.origin.x,
      y: y.invert(pointer.y - corner.y) - this.data.origin.y,
    };
  }

  // A quick stroke passes several samples between two events, and each gets its share.
  draw(event) {
    const to = this.under(event);
    const from = this.stroke.last ?? to;
    this.stroke.last = to;
    const distances = this.points.map(({ x }) => Math.abs(x - to.x));
    const nearest = distances.indexOf(Math.min(...distances));
    const isAhead = (this.points[nearest].x - to.x) * (to.x - from.x) >= 0;
    if (isAhead || !nearest || nearest === distances.length - 1) this.put(nearest, "y", to.y);
    this.points.forEach(({ x }, index) => {
      const share = (x - from.x) / (to.x - from.x);
      if (share >= 0 && share <= 1) this.put(index, "y", from.y + share * (to.y - from.y));
    });
    this.moved();
  }

  press(event, index) {
    const { ways, shape } = this.data;
    const ends = { Home: ["x", -Infinity], End: ["x", Infinity] };
    let [way, sign] = ARROWS[event.key] ?? ends[event.key] ?? [];
    if (!way || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (shape === "curve" && way === "x") {
      const next = clamp(index + sign, 0, this.grips.length - 1);
      this.grips.forEach((grip, place) => (grip.tabIndex = place === next ? 0 : -1));
      return this.grips[next].focus();
    }
    if (!ways[way]) way = Object.keys(ways)[0];
    const { low, high, step } = ways[way];
    const steps = event.shiftKey ? 1 : Math.max(Math.round((high - low) / step / PRESSES), 1);
    this.put(index, way, this.points[index][way] + sign * steps * step);
    if (event.repeat) this.moved();
    else this.place();
  }

  put(index, way, value) {
    let { low, high, step } = this.data.ways[way];
    if (this.data.ordered && way === "x") {
      low = Math.max(low, (this.points[index - 1]?.x ?? -Infinity) + step);
      high = Math.min(high, (this.points[index + 1]?.x ?? Infinity) - step);
    }
    const snapped = clamp(tidy(Math.round(value / step) * step), low, high);
    if (low > high || Number.isNaN(snapped) || snapped === this.points[index][way]) return;
    this.points[index][way] = snapped;
    this.hasMoved = true;
  }

  values() {
    const { ways, names, isList } = this.data;
    const numbers = this.points.flatMap((point) => Object.keys(ways).map((way) => point[way]));
    if (isList) return { [names[0]]: numbers };
    return Object.fromEntries(names.map((name, place) => [name, numbers[place]]));
  }

  moved() {
    if (this.hasMoved) this.hand.move(this.values());
    this.place();
  }

  letGo() {
    if (this.hasMoved) this.hand.release(this.values());
    this.hasMoved = false;
  }
}

export default function (component) {
  const root = component.parentElement.querySelector(".handles");
  (root.overlay ??= new Overlay(root)).update(component);
}
