// What live.py puts before the script of every control that the page follows while it is dragged.
const SLOW = 350; // ms after which the last answer is dimmed
const REST = 300; // ms that the hand must rest before its place replaces a slow request
const LOST = 1000; // ms of an idle page after which a release is sent again
const TRIES = 3;

const app = () => document.querySelector('[data-testid="stApp"]');
const isRunning = () => app()?.getAttribute("data-test-script-state") === "running";
const isConnected = () =>
  (app()?.getAttribute("data-test-connection-state") ?? "CONNECTED") === "CONNECTED";

// Each kind of control is a module of its own, so what they share lives on the window.
const shared = (window.hands ??= { of: new WeakMap(), waiting: new Set(), count: 0 });
if (!shared.dimming) {
  shared.dimming = document.head.appendChild(document.createElement("style"));
  shared.dimming.media = "not all";
  shared.dimming.textContent = `[data-testid="stVegaLiteChart"], .follows-hand
    { opacity: 0.4; transition: opacity 0.3s; }`;

  // A patch (see patches.py) begins with the number of the move that it answers.
  // Hearing that on the socket lets the server work on the next move while this one is drawn.
  const hear = ({ data }) => {
    if (!shared.waiting.size || !(data instanceof ArrayBuffer)) return;
    const start = new TextDecoder().decode(data.slice(0, 64));
    for (const hand of [...shared.waiting]) {
      if (start.includes(`patch ${hand.sent.number}.`)) hand.answered();
    }
  };
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    this.addEventListener("message", hear, { capture: true });
    return send.call(this, message);
  };
}

class Hand {
  wanted = null; // where the hand is: { values, held }
  sent = null; // the request in flight: { wanted, number, at, tries }

  // While this is true, the server's idea of the control's place is out of date.
  get busy() {
    return this.wanted !== null;
  }

  move(values) {
    const merged = { ...(this.wanted?.held ? this.wanted.values : {}), ...values };
    if (this.wanted?.held && JSON.stringify(merged) === JSON.stringify(this.wanted.values)) return;
    this.wanted = { values: merged, held: true, at: performance.now() };
    // A release that was cut short would lose its step in the history, so it is answered first.
    if (!this.sent) this.send();
  }

  // The last place goes out at once, and Streamlit abandons the run that it overtakes.
  release(values = {}) {
    if (!this.wanted?.held && !Object.keys(values).length) return;
    this.wanted = { values: { ...this.wanted?.values, ...values }, held: false };
    this.send();
  }

  send(tries = 1) {
    const number = `${Math.round(performance.timeOrigin)}-${++shared.count}`;
    const { values, held } = this.wanted;
    this.sent = { wanted: this.wanted, number, at: performance.now(), tries };
    this.idleSince = this.sent.at;
    this.component.setTriggerValue("move", { values, held, number });
    shared.waiting.add(this);
    this.timer ??= setInterval(() => this.check(), 50);
    if (!this.observer && app()) {
      this.observer = new MutationObserver(() => this.check());
      this.observer.observe(app(), { attributeFilter: ["data-test-script-state"] });
    }
  }

  // A request is answered once the control has its number back and the rest of the page has run.
  check() {
    const { sent, wanted } = this;
    if (!sent) return;
    const now = performance.now();
    if (!this.component.parentElement.isConnected) return this.abandon();
    if (isRunning() || !isConnected()) this.idleSince = now;
    else if (this.component.data.answered === sent.number) return this.answered();
    if (now - sent.at > SLOW) shared.dimming.media = "all";
    if (!sent.wanted.held && now - this.idleSince > LOST) {
      // After a laptop's sleep or a server's restart, the first request only opens a session.
      if (sent.tries < TRIES) this.send(sent.tries + 1);
      else this.abandon();
    } else if (wanted !== sent.wanted && now - sent.at > 3 * REST && now - wanted.at > REST) {
      this.send();
    }
  }

  answered() {
    const { wanted } = this.sent;
    this.stopWaiting();
    if (this.wanted !== wanted) this.send();
    else if (!wanted.held) this.settle();
  }

  abandon() {
    this.stopWaiting();
    this.settle();
  }

  stopWaiting() {
    clearInterval(this.timer);
    this.observer?.disconnect();
    this.sent = this.timer = this.observer = null;
    shared.waiting.delete(this);
    if (!shared.waiting.size && shared.dimming.media === "all") shared.dimming.media = "not all";
  }

  settle() {
    this.wanted = null;
    this.redraw?.();
  }
}

// The hand on a component. Call it each time the component gets data. `redraw` is called when the
// hand stops being busy, and should put the control where the latest data has it.
function follow(component, redraw) {
  const hand = shared.of.get(component.parentElement) ?? new Hand();
  shared.of.set(component.parentElement, hand);
  Object.assign(hand, { component, redraw });
  queueMicrotask(() => hand.check());
  return hand;
}
