// The form of a draft, built from the server's description of the case's tables.
import { boxesOf, fieldRow } from "./field.js";
import { remember, setup } from "./state.js";

const PAUSE = 300;  // ms without typing, after which a box counts as changed
const unfolded = new Set();

const isFilled = (field, draft) => boxesOf(field).some((name) => draft.values[name]);

// A closed fold says how much it hides.
function countSet() {
  for (const badge of byId("form").querySelectorAll(".count")) {
    const fields = [...badge.closest("details").querySelectorAll(".field")];
    const count = fields.filter((field) => [...field.querySelectorAll("input, select, textarea")].some((box) => box.value.trim())).length;
    badge.hidden = !count;
    badge.textContent = fields[0]?.querySelector("textarea") ? "set" : `${count} set`;
  }
}

function fold(key, title, ...content) {
  const node = element("details", { open: unfolded.has(key) }, element("summary", {}, title, element("span", { className: "count" })), ...content);
  node.ontoggle = () => (node.open ? unfolded.add(key) : unfolded.delete(key));
  return node;
}

// The first few, and what is given. A field makes way for a rival that is given, as a mass flow does for a volume flow.
function leader(group, form, filled) {
  const isFirst = (field) => field.first && !field.rivals.some((name) => form.draft.values[name]);
  const standsIn = (field) => group.fields.some((other) => other.first && other.rivals.includes(field.name));
  if (group.table.endsWith(".fluid") && group.fields.some(filled)) return filled;
  // A design sets so many keys of its geometry that the main ones would be lost among them.
  if (group.table === "geometry" && form.rates) return (field) => (filled(field) ? field.first || standsIn(field) : isFirst(field));
  return (field) => filled(field) || isFirst(field);
}

function rows(group, form, ...more) {
  const filled = (field) => isFilled(field, form.draft) || Boolean(form.was && isFilled(field, form.was));
  const leads = leader(group, form, filled);
  const [first, rest] = [true, false].map((wanted) => group.fields.filter((field) => leads(field) === wanted).map((field) => fieldRow(field, form)));
  if (!group.fields.some((field) => field.first)) return [...first, ...rest];
  const title = more.length && !form.rates ? "More: boiling, condensing, velocities, material" : "More";
  return [...first, ...more, rest.length ? fold(`${group.table}:more`, title, ...rest) : ""];
}

function pickedRows(group, form) {
  const list = element("div", {}, ...group.fields.filter((field) => isFilled(field, form.draft)).map((field) => fieldRow(field, form)));
  const options = group.fields.toSorted((a, b) => a.label.localeCompare(b.label)).map((field) => element("option", { value: field.name }, field.label));
  const select = element("select", { id: `${group.table}:choice`, ariaLabel: `Add to ${group.title}` }, ...options), add = element("button", {}, "Add");
  add.onclick = () => {
    if (!byId(`${select.value}.min`)) list.append(fieldRow(group.fields.find((field) => field.name === select.value), form));
    byId(`${select.value}.min`).focus();
  };
  return [list, element("div", { className: "boxes adding" }, select, add)];
}

function folded(group, form, title = group.title) {
  const node = fold(group.table, title, ...(group.picked ? pickedRows(group, form) : rows(group, form)));
  return Object.assign(node, { role: "group", ariaLabel: title });
}

function card(group, form, groups) {
  const fluid = groups.find((other) => other.table === `${group.table}.fluid`);
  const own = fluid ? [folded(fluid, form, "Mixture, file or own fluid data")] : [];
  const node = element("fieldset", { className: `card ${group.table}` }, element("legend", {}, group.title), ...rows(group, form, ...own));
  if (fluid) {
    own[0].open = fluid.fields.some((field) => isFilled(field, form.draft));
    node.querySelector("[list=fluids]").placeholder = own[0].open ? "as given below" : "type a name";
  }
  return node;
}

function otherKeys(form) {
  const area = element("textarea", { id: "other", value: form.draft.other, rows: 8, spellcheck: false, ariaLabel: "Other keys, as TOML" });
  area.oninput = () => {
    form.draft.other = area.value;
    form.edited(false);
  };
  const hint = element("p", { className: "hint" }, "What has no field, such as operating points, formulas and own materials: as in a case file.");
  const content = element("div", { className: "field whole" }, hint, area, element("div", { className: "notes", id: "other:notes" }));
  return fold("other", "Other keys", content);
}

function kinds(form) {
  const shellAndTube = Object.keys(form.draft.values).some((name) => /^(shell|tube)_side\./.test(name)) ? "sides" : "heat";
  const options = [[shellAndTube, "Shell and tube"], ["air", "Air cooler"]].map(([value, words]) => {
    const radio = element("input", { type: "radio", name: "kind", value, checked: (value === "air") === (form.draft.form === "air") });
    radio.onchange = () => {
      form.draft.form = value;
      build(form);
      form.edited(true);
    };
    return element("label", {}, radio, words);
  });
  return element("div", { className: "kinds", role: "radiogroup", ariaLabel: "Kind of exchanger" }, ...options);
}

function shortcut(part) {
  const onclick = () => {
    part.scrollIntoView();
    (part.querySelector("input") ?? part.nextSibling.querySelector("summary")).focus({ preventScroll: true });
  };
  return element("button", { onclick }, part.firstChild.textContent);
}

function build(form) {
  const { streams, groups } = setup.forms[form.draft.form], leading = [...(form.rates ? ["geometry"] : []), ...streams];
  const cards = leading.map((table) => card(groups.find((group) => group.table === table), form, groups));
  const others = groups.filter(({ table }) => !leading.includes(table) && !table.endsWith(".fluid"));
  const folds = others.map((group) => folded(group, form, group.table === "geometry" ? "Geometry to hold" : group.title));
  byId("form").replaceChildren(
    element("div", { className: "streams" }, ...cards),
    element("h3", {}, "Optional"), element("div", { className: "folds" }, ...folds, otherKeys(form)));
  byId("parts")?.replaceChildren(...[...byId("form").querySelectorAll(".card, h3")].map(shortcut));
  countSet();
}

// `rates` is for a unit that exists. In a search, hxopt or the practice fills in what the user leaves open.
export function showForm(draft, { rates = false, was = null, onTyping = () => {}, onChange }) {
  let timer;
  const form = {
    draft, rates, was,
    defaultOf: (field) => (rates || !/^(geometry|construction|methods|margin)\b/.test(field.name) ? field.default : ""),
    set(name, text, atOnce) {
      if (text) draft.values[name] = text;
      else delete draft.values[name];
      form.edited(atOnce);
    },
    edited(atOnce) {
      const here = byId("form");
      remember();
      countSet();
      onTyping();
      clearTimeout(timer);
      timer = setTimeout(() => here.isConnected && onChange(), atOnce ? 0 : PAUSE);
    },
  };
  if (!was) byId("kinds").append(kinds(form));
  build(form);
}
