"""Start the app and a browser on this machine, and read what a page shows."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
CHARTS = '[data-testid="stVegaLiteChart"]'
PATIENCE = 120_000  # milliseconds
expect.set_options(timeout=PATIENCE / 2)

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Runs before the app's own scripts, and notes whether the server has yet to answer a message.
_WATCH_SOCKET = """{
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    window.unanswered = true;
    this.addEventListener('message', () => { window.unanswered = false; }, { once: true });
    return send.call(this, message);
  };
}"""
# Idle, with every chart and film player drawn, and nothing changed for a moment. The moment is
# counted in polls, since on a busy machine time passes with no work done.
_SETTLED = """() => {
  const all = name => [...document.querySelectorAll(`[data-testid="${name}"]`)];
  const [app] = all('stApp');
  const idle = app?.getAttribute('data-test-script-state') === 'notRunning' && !window.unanswered
    && !window.hands?.waiting.size
    && document.querySelector('[data-testid="stMain"] [data-testid="stElementContainer"]')
    && !all('stSkeleton').length;
  const drawn = all('stVegaLiteChart').every(c => !c.offsetParent || c.querySelector('svg, canvas'))
    && (!document.querySelector('.st-key-film-player') || document.body.value);
  const size = app?.innerHTML.length;
  window.quietPolls = idle && size === window.lastSize ? window.quietPolls + 1 : 0;
  window.lastSize = size;
  return window.quietPolls >= (drawn ? 4 : 200);
}"""
_GRIP = """thumb => {
  const box = thumb.getBoundingClientRect();
  const share = thumb.max ? thumb.value / thumb.max : 0.5;
  return [box.x + 8 + share * (box.width - 16), box.y + box.height / 2];
}"""


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


def require_chromium():
    """Skip the test without Chromium, but never in CI."""
    if find_chromium() is None:
        stop = pytest.fail if os.environ.get("CI", "").lower() in ("true", "1") else pytest.skip
        stop("Chromium is not on PATH, so the browser tests cannot run")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server(str):
    """The address of a running server, with its `process`."""

    process: subprocess.Popen


@contextmanager
def listening(command, port, **popen):
    """Run a server command until the block ends, and give its address."""
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, **popen)
        try:
            deadline = time.monotonic() + PATIENCE / 1000
            while not _answers(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"The server did not start:\n{log.read()}")
                time.sleep(0.1)
            server = Server(f"http://127.0.0.1:{port}")
            server.process = process
            yield server
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


def _answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def serving(script="app.py"):
    """Run a Streamlit script on a free port."""
    port = free_port()
    command = [sys.executable, "-m", "streamlit", "run", str(script), "--server.headless=true"]
    command += ["--server.address=127.0.0.1", f"--server.port={port}"]
    return listening(command, port, cwd=ROOT, env=os.environ | {"PYTHONPATH": str(ROOT)})


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)
        yield browser
        browser.close()


class Visitor:
    """One browser tab on the app. `page` is Playwright's."""

    def __init__(self, page, server):
        self.page, self.server = page, server
        self.script_errors, self.outside_requests = [], []
        page.set_default_timeout(PATIENCE)
        page.add_init_script(_WATCH_SOCKET)
        page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        page.on("console", self._note_message)
        page.on("request", self._note_request)

    def _note_message(self, message):
        # Vega logs a fault in its dataflow and carries on, with marks that are no longer true.
        if message.type == "error" and message.text.startswith("ERROR"):
            self.script_errors.append(message.text)

    def _note_request(self, request):
        if request.url.startswith("http") and not request.url.startswith(self.server):
            self.outside_requests.append(request.url)

    def open(self, path=""):
        self.page.goto(f"{self.server}/{path.lstrip('/')}")
        return self.settle()

    def settle(self):
        """Wait until the script has run and the charts are drawn."""
        self.page.evaluate("window.lastSize = null")
        self.page.wait_for_function(_SETTLED, polling=100)
        return self

    def press(self, slider, key="ArrowRight"):
        """Press a key on the slider with this URL parameter."""
        thumb = f'.st-key-{slider} :is([role="slider"], input[type="range"])'
        self.page.locator(thumb).press(key)
        return self.settle()

    def grip(self, name, index=0):
        """Where on the screen the thumb or the point with this URL parameter is."""
        thumb = self.page.locator(f'.st-key-{name} input, [data-handle="{name}"]').nth(index)
        thumb.scroll_into_view_if_needed()
        return thumb.evaluate(_GRIP)

    def drag(self, name, dx, dy=0, index=0, release=True):
        """Drag a slider's thumb or a chart's point by so many pixels."""
        x, y = self.grip(name, index)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + dx, y + dy, steps=5)
        return self.release() if release else self.settle()

    def release(self):
        self.page.mouse.up()
        return self.settle()

    def click(self, label):
        """Click the button, link or switch with this text."""
        self.page.get_by_text(label, exact=True).locator("visible=true").first.click()
        return self.settle()

    def text(self):
        return self.page.locator('[data-testid="stMain"]').inner_text()

    def drawings(self):
        """The marks of each visible chart, as SVG text: empty where nothing is drawn."""
        return self.page.locator(f"{CHARTS}:visible").evaluate_all(
            """charts => charts.map(chart => [...chart.querySelectorAll('.role-mark')]
                 .map(marks => marks.innerHTML).join(''))"""
        )

    def drawn_charts(self):
        return sum(map(bool, self.drawings()))

    def faults(self):
        """Exceptions, broken formulas, empty charts and requests that left this machine."""
        shown = self.page.locator('[data-testid="stException"], .katex-error').all_inner_texts()
        # KaTeX draws an unknown command in red instead of raising.
        unknown = self.page.locator('.katex [mathcolor="#cc0000"]').all_text_contents()
        empty = [f"chart {n} is empty" for n, marks in enumerate(self.drawings(), 1) if not marks]
        return shown + unknown + empty + self.script_errors + self.outside_requests
