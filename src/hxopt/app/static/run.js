// The second step: a run, in the report's own views.
import { ask, download, loadPlotly, offerDocuments, whileBusy } from "./server.js";
import { blankDraft, complain, mount, remember, replace, state } from "./state.js";

let kept = {};  // the last run's data, which takes a while to make

const designOf = (which) => ask(`runs/${state.run}/designs/${encodeURIComponent(which)}`);

function offerChange(button, which, name) {
  button.onclick = () => whileBusy(button, async () => {
    const unit = await designOf(which()), changed = JSON.stringify(state.unit) !== JSON.stringify(state.was ?? blankDraft());
    if (unit.faults) return complain(unit.faults);
    replace({ tab: "unit", unit, was: structuredClone(unit) }, changed ? `${name()} has taken the place of the unit that was here.` : "");
    byId("form").querySelector("input").focus();
  });
}

function showReport({ exchangers }) {
  byId("report").src = `api/runs/${state.run}/report/${state.units}`;
  for (const name of exchangers) {
    offerChange(byId("exchangers").appendChild(element("button", {}, `Change the ${name}`)), () => name, () => `The ${name}`);
  }
}

async function showDesigns(run) {
  const wanted = state.shown, title = () => `Design ${shown}`;
  // `data`, `held`, `shown` and `pick` are the report's.
  const mine = (data = { ...run, weights: [...run.weights] });
  held = null;
  byId("design").addEventListener("shown", mark);
  offerDocuments(() => designOf(shown));
  offerChange(byId("change"), () => shown, title);
  byId("save-run").onclick = ({ target }) => whileBusy(target, () => download(`runs/${state.run}/folder/${pick}`, undefined, "run.zip", run.title));
  fillList("notes", run.notes);
  const warnings = run.designs[run.pick].warnings.map((text) => element("li", {}, unbroken(text)));
  byId("pick-band")?.after(element("ul", { className: "warnings" }, ...warnings));
  await (run.kind === "best" ? startBest() : startFront());
  if (wanted !== null && wanted !== shown && data === mine) select(wanted);
}

function mark() {
  byId("shown-title").textContent = `Design ${shown}${shown === pick ? ", the pick" : ""}`;
  remember({ shown });
}

export async function showRun() {
  if (!state.run) return mount("no-run-view");
  const key = `${state.run} ${state.units}`, waiting = mount("waiting-view");
  const [run] = await Promise.all([kept.key === key ? kept.run : ask(`runs/${state.run}`), loadPlotly()]);
  if (!waiting.isConnected) return;
  if (run.faults) {
    mount("no-run-view");
    return complain(run.faults);
  }
  kept = { key, run };
  mount(`${run.kind}-view`);
  // After a search, the keys that scroll work at once.
  if (document.activeElement === document.body) byId("view").querySelector(".scrolling")?.focus();
  return run.kind === "report" ? showReport(run) : showDesigns(run);
}
