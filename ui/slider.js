// The slider of slider.py: a range input over the places of its stops.
function write(element, pieces) {
  const written = JSON.stringify(pieces);
  if (element.written === written) return;
  element.written = written;
  element.replaceChildren(
    ...pieces.map(([tag, textContent]) =>
      Object.assign(document.createElement(tag), { textContent }),
    ),
  );
}

export default function (component) {
  const { data, parentElement } = component;
  const find = (selector) => parentElement.querySelector(selector);
  const input = find("input");
  const hand = follow(component, showData);

  function showPlace() {
    const { stops, texts } = input.scale;
    find(".value").textContent = texts[input.value];
    input.setAttribute("aria-valuetext", texts[input.value]);
    input.style.setProperty("--share", input.value / Math.max(stops.length - 1, 1));
  }

  // The stops hold still under the hand, although a link's value between two of them goes.
  function showData() {
    if (hand.busy || input.isHeld) return;
    input.scale = data;
    input.max = data.stops.length - 1;
    input.value = data.place;
    find(".ends :first-child").textContent = data.texts[0];
    find(".ends :last-child").textContent = data.texts.at(-1);
    showPlace();
  }

  const values = () => ({ [data.name]: input.scale.stops[input.value] });

  function letGo() {
    if (!input.isHeld) return;
    input.isHeld = null;
    if (input.hasMoved) hand.release(values());
    else showData();
    input.hasMoved = false;
  }

  input.oninput = () => {
    showPlace();
    // A screen reader moves the thumb without holding it, and a tapped key needs only its release.
    if (!input.isHeld) return hand.release(values());
    input.hasMoved = true;
    if (input.isHeld !== "tap") hand.move(values());
  };
  input.onpointerdown = () => (input.isHeld = "pointer");
  input.onkeydown = (event) => {
    if (event.key === "PageUp" || event.key === "PageDown") {
      event.preventDefault(); // a presenter's clicker sends these, and means the page
    } else if (/^(Arrow|Home|End)/.test(event.key)) {
      input.isHeld = event.repeat ? "key" : "tap";
    }
  };
  // A browser that takes over a touch cancels its pointer, and goes on moving the thumb.
  input.onmouseup = input.onkeyup = input.onblur = letGo;
  input.onchange = () => input.isHeld === "pointer" && letGo();
  if (!input.hearsTouch) {
    input.hearsTouch = true;
    for (const type of ["touchend", "touchcancel"]) {
      input.addEventListener(type, () => input.onmouseup());
    }
  }

  write(find("label"), data.label);
  write(find("#help"), data.help);
  find("button").hidden = !data.help.length;
  find("button").setAttribute("aria-label", `Help for ${data.spoken}`);
  find("button").onclick = (event) => event.target.focus();
  find("button").onkeydown = (event) => event.key === "Escape" && input.focus();
  input.setAttribute("aria-label", data.spoken);
  input.disabled = data.disabled;
  showData();
}
