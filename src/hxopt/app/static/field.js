// One field of the form: its label and its box, or the two boxes of a range.
import { chooseFiles, upload } from "./server.js";
import { complain, state } from "./state.js";

const BARE = /^[-+]?[\d.,]*\d[.,]?(e[-+]?\d+)?$/i;
const unitIn = (text) => text.match(/^[-+]?[\d.,]+(?:e[-+]?\d+)?\s*([^\d\s.,].*)$/i)?.[1];

export const boxesOf = (field) => (field.shape === "range" ? [`${field.name}.min`, `${field.name}.max`] : [field.name]);

// Asks for a file, and keeps it under the name that the case uses, or else under its own.
export async function giveFile(draft, name) {
  const [file] = await chooseFiles(), { files, faults } = await upload("files", [file]);
  if (faults) return complain(faults);
  draft.files[name ?? file.name] = Object.values(files)[0];
  return name ?? file.name;
}

function choice(field, name, form) {
  const typed = form.draft.values[name] ?? "", usual = form.defaultOf(field);
  const options = [...new Set([...field.choices, typed])].filter(Boolean).map((value) => element("option", { value }, value));
  const select = element("select", { id: name }, element("option", { value: "" }, usual ? `${usual} (default)` : "–"), ...options);
  select.value = typed;
  select.onchange = () => form.set(name, select.value, true);
  return select;
}

// A bare number takes the unit that stands beside it: the one last typed there, or else the usual one.
function textBox(field, name, form, placeholder) {
  const input = element("input", { id: name, type: "text", value: form.draft.values[name] ?? "", placeholder, autocomplete: "off", spellcheck: false });
  const usual = field.units[state.units].replace("money", form.draft.values["costs.currency"] || "EUR");
  const beside = element("span", { className: "unit", ariaHidden: "true" });
  let unit = unitIn(input.value) ?? usual;
  const whole = (text = input.value.trim()) => {
    if (!usual || !BARE.test(text)) return text;
    if (field.kind !== "share") return `${text} ${unit}`;
    return +text <= 1 ? `${+(100 * text).toPrecision(12)} %` : +text > 1 ? `${text} %` : text;
  };
  const showUnit = () => {
    const typed = input.value.trim(), isTaken = form.draft.values[name] === `${typed} ${unit}`;
    beside.textContent = (typed ? isTaken : !unitIn(placeholder)) ? unit : "";
  };
  input.oninput = () => {
    form.set(name, whole(), false);
    showUnit();
  };
  input.onchange = () => {
    form.set(name, (input.value = whole()), true);
    unit = unitIn(input.value) ?? unit;
    showUnit();
  };
  if (field.suggestions) input.setAttribute("list", field.suggestions);
  showUnit();
  return element("div", { className: "box" }, input, beside);
}

function fileBox(field, name, form) {
  const box = textBox(field, name, form, ""), button = element("button", { ariaLabel: `Choose the ${field.label}` }, "Choose");
  button.onclick = async () => {
    const chosen = await giveFile(form.draft);
    if (chosen) form.set(name, (box.firstChild.value = chosen), true);
  };
  return [box, button];
}

function controls(field, form) {
  if (field.shape === "file") return fileBox(field, field.name, form);
  if (field.shape !== "range") {
    return [field.choices.length ? choice(field, field.name, form) : textBox(field, field.name, form, form.defaultOf(field).replace(/^0 .*/, "0"))];
  }
  return Object.entries({ min: "≥", max: "≤" }).flatMap(([end, sign]) => {
    const box = textBox(field, `${field.name}.${end}`, form, "");
    box.firstChild.ariaLabel = `${field.label}, ${end}`;
    return [element("span", { ariaHidden: "true" }, sign), box];
  });
}

export function fieldRow(field, form) {
  const names = boxesOf(field), notes = element("div", { className: "notes", id: `${field.name}:notes` });
  const line = element("div", { className: `field ${field.shape}` },
    element("label", { htmlFor: names[0] }, field.label), element("div", { className: "boxes" }, ...controls(field, form)),
    element("div", { className: "was" }), notes);
  for (const control of line.querySelectorAll("input, select")) control.setAttribute("aria-describedby", `${notes.id} hint`);
  const hint = field.hint.toLowerCase() === field.label.toLowerCase() ? "" : `: ${field.hint}`;
  line.addEventListener("focusin", () => byId("hint").replaceChildren(element("b", {}, field.label), hint));
  return line;
}
