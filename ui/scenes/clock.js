// A fraction from 0 to 1 that follows real time, so a slow machine skips frames and keeps the pace.
class Clock {
  playing = false;

  constructor(fraction) {
    this.fraction = fraction;
  }

  set(fraction) {
    this.fraction = fraction;
    this.onchange();
  }

  pause() {
    cancelAnimationFrame(this.request);
    this.playing = false;
    this.onchange();
  }

  play(from = this.fraction < 1 ? this.fraction : 0) {
    cancelAnimationFrame(this.request);
    let before = performance.now();
    const tick = () => {
      const now = performance.now();
      // After a stall, such as a hidden tab, the film goes on from where it was.
      const passed = Math.min(now - before, 250) / (1000 * this.seconds);
      before = now;
      this.fraction = Math.min(this.fraction + passed, 1);
      this.playing = this.fraction < 1 && this.isShown();
      if (this.playing) this.request = requestAnimationFrame(tick);
      // A drag needs the processor more, and each of its pictures shows the film's latest frame.
      if (!this.playing || !shared.waiting.size) this.onchange();
    };
    this.playing = true;
    this.request = requestAnimationFrame(tick);
    this.set(from);
  }
}
