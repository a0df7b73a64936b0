// Links between pages and between the steps of a script, by mouse, keyboard and clicker.
const INNER_LINK = 'nav.pages a, [data-testid="stMain"] a[href^="./"], #meaning a';

// As the browser's forward button would, so that the app is not loaded again and the session lives.
function go(link) {
  const isAnotherPage = link.pathname !== location.pathname;
  // The sidebar's link to the current page must not discard what the visitor has set there.
  if (isAnotherPage || !link.closest('[data-testid="stSidebar"]')) {
    history.pushState({}, "", link.href);
    window.dispatchEvent(new PopStateEvent("popstate"));
  }
  if (isAnotherPage || !link.closest("nav.script")) {
    document.querySelector('[data-testid="stMain"]')?.scrollTo(0, 0);
  } else {
    document.querySelector(".st-key-lesson-figure")?.scrollIntoView({ block: "nearest" });
  }
  if (matchMedia("(max-width: 767px)").matches) {
    const sidebar = '[data-testid="stSidebar"][aria-expanded="true"]';
    document.querySelector(`${sidebar} [data-testid="stSidebarCollapseButton"] button`)?.click();
  }
}

// A term's meaning opens beside it, so that the reader keeps their place.
function explain(term) {
  document.getElementById("meaning")?.remove();
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const note = make("div", { id: "meaning", popover: "auto", role: "status" });
  const link = make("a", { href: term.href, textContent: "Open the glossary" });
  note.append(`${term.title} `, link);
  document.querySelector('[data-testid="stApp"]').append(note);
  note.showPopover({ source: term });
  const { left, top, bottom } = term.getBoundingClientRect();
  const fitsBelow = innerHeight > bottom + note.offsetHeight + 8;
  note.style.top = `${fitsBelow ? bottom + 4 : top - note.offsetHeight - 4}px`;
  note.style.left = `${Math.max(8, Math.min(left, innerWidth - note.offsetWidth - 8))}px`;
}

document.addEventListener("click", (event) => {
  const link = event.target.closest?.(INNER_LINK);
  if (!link || event.button || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.title && link.search.startsWith("?term=") && "popover" in link) return explain(link);
  document.getElementById("meaning")?.remove();
  go(link);
});

// PageDown and PageUp, which a presenter's clicker sends, whatever has the focus.
function turn(event) {
  const by = { PageDown: 1, PageUp: -1 }[event.key];
  const script = document.querySelector("nav.script[data-clicker]");
  if (!by || !script || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  event.stopPropagation();
  if (event.repeat || !location.pathname.endsWith(`/${script.dataset.clicker}`)) return;
  // The URL is ahead of the page after two quick presses.
  const slide = new URLSearchParams(location.search).get("slide");
  const links = [...script.querySelectorAll("a")];
  const here = links.findIndex((link) => slide && link.dataset.slide === slide);
  go(links[here >= 0 ? here + by : Number(script.dataset[by > 0 ? "next" : "previous"])]);
}
window.addEventListener("keydown", turn, true);

// The list of pages is one Tab stop, and the arrow keys move within it.
document.addEventListener("keydown", (event) => {
  const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const list = event.target.closest?.('[data-testid="stSidebar"] nav.pages');
  if (!by || !list) return;
  event.preventDefault();
  const links = [...list.querySelectorAll("a")];
  links.at((links.indexOf(event.target) + by) % links.length).focus();
});
