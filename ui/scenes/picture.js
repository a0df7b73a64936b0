// Builds the elements of pbf_core/scene/elements.py. Text only ever goes in as text.
const THEME = { ink: "var(--st-text-color)", paper: "var(--st-background-color)" };

// Each part of the element that changes adds a function of the frame to `movers`.
function build({ tag, attributes = {}, children = [], text, grows }, movers = []) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (Array.isArray(value)) movers.push((frame) => node.setAttribute(name, filled(value, frame)));
    else if (Object.hasOwn(THEME, value)) node.style.setProperty(name, THEME[value]);
    else node.setAttribute(name, value);
  }
  if (grows) {
    const points = attributes.points.split(" ");
    movers.push((frame) =>
      node.setAttribute("points", points.slice(0, Math.round(frame) + 1).join(" ")),
    );
  }
  if (Array.isArray(text)) movers.push((frame) => (node.textContent = text[Math.round(frame)]));
  else if (text) node.textContent = text;
  node.append(...children.map((child) => build(child, movers)));
  return node;
}

function filled([template, rows], frame) {
  const [before, after, share] = [Math.floor(frame), Math.ceil(frame), frame % 1];
  let index = 0;
  return template.replaceAll("{}", () => {
    const row = rows[index++];
    return (row[before] + share * (row[after] - row[before])).toFixed(2);
  });
}

function legendEntry({ label, color, dash, status }) {
  const entry = document.createElement("li");
  const attributes = { d: "M0 4H24", stroke: color, "stroke-width": 2.5 };
  attributes["stroke-dasharray"] = dash.join(" ") || "none";
  const line = { tag: "path", attributes };
  entry.append(build({ tag: "svg", attributes: { "aria-hidden": true }, children: [line] }), label);
  entry.classList.toggle("marked", status !== "solved");
  return entry;
}
