// Names this browser to the server, sends what is typed, and hears of changes in other tabs.
// beast_ui/workspace/browser.py is the other end.

const POLL_MS = 1000;
const MOST_SEEN = 20;
// Storage belongs to an origin. With the path in each name, two apps in one origin stay apart.
const PREFIX = `beast-explorer ${new URL(".", location.href).pathname}`;

// A browser that blocks storage keeps its work until the page is closed.
function storage(kind) {
  const fallback = (window[`beast ${kind}`] ??= {});
  return {
    get(name) {
      try {
        return JSON.parse(window[kind].getItem(`${PREFIX} ${name}`)) ?? fallback[name];
      } catch {
        return fallback[name];
      }
    },
    set(name, value) {
      try {
        window[kind].setItem(`${PREFIX} ${name}`, JSON.stringify(value));
      } catch {
        fallback[name] = value;
      }
    },
  };
}

const ofBrowser = storage("localStorage");
const ofTab = storage("sessionStorage");

function greeting() {
  if (!/^[0-9a-f]{64}$/.test(ofBrowser.get("key"))) {
    const bytes = [...crypto.getRandomValues(new Uint8Array(32))];
    ofBrowser.set("key", bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(""));
  }
  const ticket = location.hash.match(/^#ticket=(\w+)$/)?.[1];
  if (ticket) history.replaceState(history.state, "", location.pathname + location.search);
  return {
    key: ofBrowser.get("key"),
    table: ofTab.get("table") ?? "",
    had_work: ofBrowser.get("had work") ?? false,
    ticket: ticket ?? "",
  };
}

// A draft is typed text that the server has not confirmed. It outlasts a reload of its tab.
// `seen` begins with the text from which the typing began.
const drafts = () => ofTab.get("drafts") ?? {};

function connect() {
  const link = { isBusy: false, isDue: false, confirmed: {} };

  link.draft = (name) => drafts()[name]?.text;

  link.typed = (name, before, text) => {
    const all = drafts();
    ofTab.set("drafts", { ...all, [name]: { seen: all[name]?.seen ?? [before], text } });
    sync();
  };

  function send(options) {
    const all = drafts();
    const edits = Object.entries(all).map(([name, draft]) => {
      const [item, field] = name.split("/");
      return { item, field, ...draft };
    });
    const body = JSON.stringify({ key: link.data.key, tab: link.data.tab, edits });
    // If no answer comes, the server may or may not have this text.
    for (const draft of Object.values(all)) {
      const later = new Set([...draft.seen.slice(1), draft.text]);
      draft.seen = [draft.seen[0], ...[...later].slice(-MOST_SEEN)];
    }
    ofTab.set("drafts", all);
    const address = new URL(link.data.address, location.href);
    return [all, fetch(address, { method: "POST", body, ...options })];
  }

  function confirm(sent, { name, text, edited }) {
    const { [name]: draft, ...others } = drafts();
    if (draft?.text === sent[name].text) {
      ofTab.set("drafts", others);
      link.confirmed[name] = { text, edited }; // also for a box that is not yet on the page
      dispatchEvent(new Event("beast news"));
    } else if (draft) {
      ofTab.set("drafts", { ...others, [name]: { seen: [sent[name].text], text: draft.text } });
    }
  }

  // One message at a time, so that they arrive in order.
  async function sync() {
    link.isDue = link.isBusy;
    if (link.isBusy) return;
    link.isBusy = true;
    try {
      const { data } = link;
      const [sent, response] = send();
      const answer = await (await response).json();
      answer.texts.forEach((text) => confirm(sent, text));
      if (data !== link.data) return; // the page has moved on meanwhile
      if (answer.desk !== data.desk) location.reload(); // after a restart, or Forget my work
      else if (answer.news !== data.news) link.refresh(answer.news);
    } catch {
      // The server is away. The drafts stay, and the next poll tries again.
    } finally {
      link.isBusy = false;
      if (link.isDue) sync();
    }
  }

  const hasDrafts = () => Object.keys(drafts()).length > 0;
  const poll = () => (!document.hidden || hasDrafts()) && sync();
  setInterval(poll, POLL_MS);
  addEventListener("focus", poll);
  document.addEventListener("visibilitychange", poll);
  addEventListener("pagehide", () => hasDrafts() && send({ keepalive: true })[1].catch(() => {}));
  link.sync = sync;
  return link;
}

export default function ({ data, setStateValue, setTriggerValue }) {
  if (data.greet) {
    setStateValue("greeting", (window.beastGreeting ??= greeting()));
    return;
  }
  delete window.beastGreeting;
  if (!data.key) return;
  const link = (window.beastWorkspace ??= connect());
  link.data = data;
  link.refresh = (news) => setTriggerValue("news", news);
  ofBrowser.set("key", data.key);
  ofBrowser.set("had work", data.has_work);
  ofTab.set("table", data.table);
  if (Object.keys(drafts()).length) link.sync();
  dispatchEvent(new Event("beast news"));
}
