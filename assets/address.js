// At Back and Forward, has Streamlit send the address once more, with a mark that says so.

export default function ({ data: mark }) {
  if (window.beastMarksMoves) return;
  window.beastMarksMoves = true;
  addEventListener("popstate", (event) => {
    const [plain, marked] = [location.href, new URL(location.href)];
    if (!event.isTrusted || marked.hash) return; // our own, or a jump within the page
    marked.searchParams.set(mark, Date.now());
    history.replaceState(history.state, "", marked);
    dispatchEvent(new PopStateEvent("popstate", { state: history.state }));
    history.replaceState(history.state, "", plain);
  });
}
