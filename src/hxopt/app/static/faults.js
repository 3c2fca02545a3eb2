// Errors, each under the box that it is about.
import { giveFile } from "./field.js";
import { sentence } from "./state.js";

function reveal(box) {
  for (let fold = box.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

function note(fault, draft, retry) {
  const line = element("p", { className: fault.beside?.length < 30 ? "short" : "" }, sentence(fault.beside ?? fault.message));
  if (fault.file === undefined) return line;
  line.append(" ", element("button", { onclick: async () => (await giveFile(draft, fault.file)) && retry() }, "Choose the file"));
  return line;
}

// `retry` is called once a missing file has been given.
export function showFaults(faults, draft, retry) {
  for (const notes of document.querySelectorAll(".notes")) notes.replaceChildren();
  for (const box of document.querySelectorAll("[aria-invalid]")) box.ariaInvalid = null;
  const marked = [], loose = [];
  for (const fault of faults) {
    const boxes = fault.boxes.map(byId).filter(Boolean);
    if (!boxes.length) loose.push(element("li", {}, note(fault, draft, retry)));
    for (const box of boxes) {
      box.ariaInvalid = "true";
      reveal(box);
    }
    for (const field of new Set(boxes.map((box) => box.closest(".field")))) {
      field.querySelector(".notes").append(note(fault, draft, retry));
      marked.push(field);
    }
  }
  const count = new Set(marked).size;
  const link = element("button", { className: "link", onclick: focusFault }, count > 1 ? "Go to the first" : "Go to it");
  const summary = element("li", {}, count > 1 ? `${count} fields need a change. ` : "A field needs a change. ", link);
  byId("faults").replaceChildren(...loose, count ? summary : "");
}

export function focusFault() {
  const box = document.querySelector("[aria-invalid]");
  if (!box) return;
  reveal(box);
  box.focus({ preventScroll: true });
  box.closest(".field").scrollIntoView({ block: "nearest" });
}

// While the user is still filling in the form, what is missing is no fault yet.
export const ofTyped = (faults, draft) =>
  faults.filter(({ boxes }) => boxes.some((name) => draft.values[name] || name === "other" || byId(name)?.ariaInvalid));
