// A title or a note. Each stroke of a key goes to workspace.js, which sends it on.

const UNSAVED_MS = 2500;

export default function ({ data, parentElement }) {
  const box = parentElement.querySelector("textarea");
  const status = parentElement.querySelector("[role=status]");
  const link = () => window.beastWorkspace;
  const state = (box.state ??= { text: "", edited: -1 });

  function fitHeight() {
    box.style.height = "auto";
    box.style.height = `${box.scrollHeight + box.offsetHeight - box.clientHeight}px`;
  }

  // A page that was drawn before the last edit must not bring the old text back.
  function show() {
    for (const { text, edited } of [data, link()?.confirmed[data.name] ?? data]) {
      if (edited >= state.edited) Object.assign(state, { text, edited });
    }
    const draft = link()?.draft(data.name);
    const wanted = draft ?? state.text;
    if (box.value !== wanted) box.value = wanted;
    if (draft === undefined) status.textContent = "";
    box.readOnly = !link();
    fitHeight();
  }

  box.oninput = () => {
    link().typed(data.name, state.text, box.value);
    fitHeight();
    clearTimeout(state.timer);
    state.timer = setTimeout(() => {
      const isWaiting = link().draft(data.name) !== undefined;
      status.textContent = isWaiting ? "Not saved yet: the app does not answer. Keep this tab open." : "";
    }, UNSAVED_MS);
  };
  box.onkeydown = (event) => {
    if (data.is_title && event.key === "Enter") event.preventDefault();
  };
  Object.assign(box, { placeholder: data.placeholder, maxLength: data.longest });
  box.setAttribute("aria-label", data.label);
  box.className = data.is_title ? "title" : "";
  show();

  state.listening?.abort();
  const listening = (state.listening = new AbortController());
  const { signal } = listening;
  addEventListener("beast news", show, { signal });
  addEventListener("resize", fitHeight, { signal });
  return () => listening.abort();
}
