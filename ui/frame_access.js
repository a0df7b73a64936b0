// What Streamlit leaves out for screen readers, and the watch that the frame's scripts share.
const chores = [];
let timer = null;

// Do this now and soon after each change of the page, but at most five times a second.
function whenChanged(chore) {
  chores.push(chore);
  chore();
}
function changed() {
  timer ??= setTimeout(() => {
    timer = null;
    if (window.hands?.waiting.size) return changed(); // not between the pictures of a drag
    chores.forEach((chore) => chore());
  }, 200);
}
new MutationObserver(changed).observe(document.body, { childList: true, subtree: true });
window.addEventListener("resize", changed);

function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

// The words of a drawn label. KaTeX writes each formula three times, and only its MathML is read.
function spoken(node) {
  if (node.nodeType === Node.TEXT_NODE) return node.data;
  if (node.matches?.('annotation, [aria-hidden="true"], button')) return "";
  const parts = [...node.childNodes].map(spoken);
  const [base, first, second] = parts;
  const raised = (power) => (/^[∗⋆′]+$/.test(power) ? ` ${power}` : ` to the power ${power} `);
  const forms = {
    mfrac: () => ` ${base} over ${first} `,
    msqrt: () => ` root of ${parts.join("")} `,
    msub: () => `${base} ${first} `,
    msup: () => base + raised(first),
    msubsup: () => `${base} ${first}${raised(second)}`,
  };
  return forms[node.localName]?.() ?? parts.join("");
}
const words = (node) => [...node.childNodes].map(spoken).join("").replace(/\s+/g, " ").trim();

whenChanged(() => {
  // A widget is named by its label's source, with its TeX and Markdown.
  const raw = '[aria-label*="$"], [aria-label*="**"]';
  for (const named of document.querySelectorAll(raw)) {
    const widget = named.closest('[data-testid="stElementContainer"], button');
    const label = (named.matches("button") && named.textContent ? named : widget)?.querySelector(
      '[data-testid="stMarkdownContainer"]',
    );
    const help = named.getAttribute("aria-label").startsWith("Help for ") ? "Help for " : "";
    if (label) setAttribute(named, "aria-label", help + words(label));
  }
  // A browser leaves MathML out of the name of a button or a choice.
  for (const formula of document.querySelectorAll(":is(label, button, summary, a) .katex")) {
    setAttribute(formula, "role", "img");
    setAttribute(formula, "aria-label", words(formula));
  }
  const main = document.querySelector('[data-testid="stMain"]');
  if (main) setAttribute(main, "role", "main");
  // The keyboard must be able to scroll a formula or a table that is wider than the screen.
  for (const wide of document.querySelectorAll(".katex-display, pre")) {
    if (wide.scrollWidth > wide.clientWidth) setAttribute(wide, "tabindex", "0");
  }
});
