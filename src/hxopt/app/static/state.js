// All that the user has typed or chosen. It stays with the browser's tab, so a reload loses nothing.
export const blankDraft = () => ({ form: "heat", values: {}, other: "", files: {} });
export const blank = () => ({ tab: "service", service: blankDraft(), unit: blankDraft(), was: null, run: null, shown: null });

export const state = { ...blank(), search: null, ...JSON.parse(sessionStorage.getItem("hxopt")) };
export const setup = await (await fetch("setup")).json();

export function remember(changes = {}) {
  sessionStorage.setItem("hxopt", JSON.stringify(Object.assign(state, changes)));
}

export function go(changes) {
  remember(changes);
  document.dispatchEvent(new Event("show"));
}

// Replaces what was typed, and offers it back.
export function replace(changes, words) {
  const before = structuredClone(Object.fromEntries(Object.keys(blank()).map((name) => [name, state[name]])));
  const typed = ["service", "unit"].some((name) => name in changes && !isEmpty(state[name]));
  go(changes);
  notify(words, typed && (() => go(before)));
}

export const isEmpty = (draft) => !draft.other && !Object.keys(draft.values).length;

export function notify(words, undo = null, isFault = false) {
  byId("notice").hidden = !words;
  byId("notice").classList.toggle("fault", isFault);
  byId("notice-text").textContent = words;
  byId("undo").hidden = !undo;
  byId("undo").onclick = () => {
    undo();
    notify("");
  };
}

export const complain = (faults) => notify(faults.map((fault) => sentence(fault.message)).join("\n"), null, true);

// A key or a file's name at the start keeps its spelling.
export function sentence(message) {
  const text = message.replace(/`(.*?)`/g, "“$1”") + (/[.?:]$/.test(message) ? "" : ".");
  return /^(?!hxopt)[a-z]+ /.test(text) ? capital(text) : text;
}

export function mount(template) {
  for (const node of byId("view").querySelectorAll(".js-plotly-plot")) Plotly.purge(node);
  document.onkeydown = null;
  byId("view").replaceChildren(byId(template).content.cloneNode(true));
  return byId("view").firstElementChild;
}
