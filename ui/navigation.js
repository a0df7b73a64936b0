// Follow a link to another page as the browser's forward button would, so that the app is not
// loaded again and the visitor's session lives on.
if (!window.followsPageLinks) {
  window.followsPageLinks = true;
  document.addEventListener("click", (event) => {
    const link = event.target.closest("nav.pages a");
    if (!link || event.button || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    // The link of the current page must not discard what the visitor has set there.
    if (link.pathname !== location.pathname) {
      history.pushState({}, "", link.href);
      window.dispatchEvent(new PopStateEvent("popstate"));
    }
    document.querySelector('[data-testid="stMain"]')?.scrollTo(0, 0);
    if (matchMedia("(max-width: 767px)").matches) {
      document.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
    }
  });
}
