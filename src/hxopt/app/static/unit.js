// The third step: one unit, rated anew after each change.
import { compare } from "./changes.js";
import { focusFault, ofTyped, showFaults } from "./faults.js";
import { showForm } from "./form.js";
import { ask, loadPlotly, offerDocuments } from "./server.js";
import { go, isEmpty, mount, remember, replace, state } from "./state.js";

let view, before, asked, isWaiting, charts;

function markChanges() {
  if (!state.was) return;
  for (const line of document.querySelectorAll(".field:has(.was)")) {
    const names = [...line.querySelectorAll("input, select")].map((box) => box.id);
    const [now, then] = [state.unit, state.was].map(({ values }) => names.map((name) => values[name] ?? "–").join(" to "));
    line.classList.toggle("changed", now !== then);
    line.querySelector(".was").textContent = now === then ? "" : `was ${then === "–" ? "not set" : then}`;
  }
  for (const id of ["revert", "keep"]) byId(id).disabled = !isChanged();
}

const entries = ({ values, ...rest }) => JSON.stringify([Object.entries(values).sort(), rest]);
const isChanged = () => Boolean(state.was) && entries(state.unit) !== entries(state.was);

// The charts are further down, and slower than all the rest.
function drawWhenSeen(design) {
  charts?.disconnect();
  const own = (charts = new IntersectionObserver(async (changes) => {
    if (!changes.some((change) => change.isIntersecting)) return;
    own.disconnect();
    await loadPlotly();
    if (own === charts && changes[0].target.isConnected) drawCharts(design);
  }, { root: byId("rating"), rootMargin: "300px" }));
  for (const chart of document.querySelectorAll(".chart")) charts.observe(chart);
}

function show(rating) {
  const [design] = (data = rating).designs;
  byId("no-unit").hidden = true;
  byId("rating").hidden = false;
  fillList("notes", rating.notes);
  describe(design);
  compare(design, isChanged() ? before?.designs?.[0] : null);
  drawWhenSeen(design);
}

function setState(words, isStale) {
  byId("state").textContent = words;
  byId("rating").classList.toggle("stale", isStale);
}

// One question at a time. If the draft has changed by the time of the answer, it is asked again.
async function rate(insists = false) {
  if (isWaiting || (asked === entries(state.unit) && !insists)) return;
  const here = view, draft = structuredClone(state.unit);
  isWaiting = true;
  asked = entries(draft);
  setState("Rating…", true);
  if (state.was && !before && isChanged()) before = await ask("rate", state.was);
  const answer = await ask("rate", draft);
  if (here !== view || !here.isConnected) return;
  isWaiting = false;
  if (asked !== entries(state.unit)) return rate();
  const { faults = [] } = answer, isNew = !state.was && !insists;
  showFaults(isNew ? ofTyped(faults, draft) : faults, state.unit, () => rate(true));
  if (faults.length) return setState(byId("rating").hidden ? "Not rated yet" : "Not rated: old figures", true);
  if (!state.was || !isChanged() || before?.faults) {
    remember({ was: draft });
    before = answer;
  }
  markChanges();
  show(answer);
  setState(isChanged() ? "With your changes" : draft.values.title || "Rating", false);
}

function designAnew() {
  const values = Object.fromEntries(Object.entries(state.unit.values).filter(([name]) => !name.startsWith("geometry.")));
  replace({ tab: "service", service: structuredClone({ ...state.unit, values }) }, "These are the unit's streams, limits and construction, without its geometry.");
}

export function showUnit() {
  view = mount("unit-view");
  before = asked = isWaiting = null;
  showForm(state.unit, { rates: true, was: state.was, onTyping: markChanges, onChange: rate });
  offerDocuments(() => state.unit);
  byId("revert").onclick = () => replace({ unit: structuredClone(state.was) }, "The design is as it was.");
  byId("keep").onclick = () => go({ was: structuredClone(state.unit) });
  byId("anew").onclick = designAnew;
  byId("rate").onclick = () => rate(true).then(focusFault);
  byId("revert").disabled = byId("keep").disabled = true;
  byId("no-unit").hidden = Boolean(state.was);
  markChanges();
  if (!isEmpty(state.unit)) return rate();
}
