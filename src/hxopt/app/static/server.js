// Questions to the server. Every answer is an object, with `faults` if there is no result.
import { complain, setup, state } from "./state.js";

const fault = (message) => ({ faults: [{ message, boxes: [] }] });
const GONE = `hxopt does not answer. To keep what you typed, run “hxopt app --port ${location.port}”, and open its new address in this tab.`;

async function post(path, body) {
  try {
    const response = await fetch(`api/${path}`, { method: "POST", body });
    if (response.headers.get("Content-Type") === "application/json") return await response.json();
    return response.ok ? { blob: await response.blob() } : fault(GONE);
  } catch {
    return fault(GONE);
  }
}

export const ask = (path, draft) => post(path, JSON.stringify({ draft, units: state.units }));

export async function upload(path, files) {
  const size = files.reduce((sum, file) => sum + file.size, 0), body = new FormData();
  if (size > setup.uploadBytes) return fault(`This is larger than the limit of ${setup.uploadBytes / 1e6} MB.`);
  for (const file of files) body.append("files", file, file.name);
  return post(path, body);
}

// Plotly takes a second to load, and the form does not need it.
let plotly;
export const loadPlotly = () => (plotly ??= new Promise((onload) => document.head.append(element("script", { src: "plotly.js", onload }))));

export function chooseFiles(options = {}) {
  const input = element("input", { type: "file", ...options });
  input.click();
  return new Promise((resolve) => (input.onchange = () => resolve([...input.files])));
}

export async function whileBusy(button, work) {
  if (button.ariaBusy) return;
  button.ariaBusy = "true";
  await work().finally(() => (button.ariaBusy = null));
}

export async function download(path, draft, ending, title = draft.values.title) {
  const { blob, faults } = await ask(path, draft);
  if (faults) return complain(faults);
  const stem = (title || "exchanger").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60).replace(/^-|-$/g, "");
  element("a", { href: URL.createObjectURL(blob), download: `${stem}-${ending}` }).click();
}

// `draftOf` gives the case that the buttons stand for, or a promise of it.
export function offerDocuments(draftOf) {
  for (const button of document.querySelectorAll("[data-document]")) {
    button.onclick = () => whileBusy(button, async () => {
      const draft = await draftOf(), name = button.dataset.document;
      return draft.faults ? complain(draft.faults) : download(`document/${name}`, draft, name);
    });
  }
}
