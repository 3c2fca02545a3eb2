// The frame of the page: its three steps, and opening cases and runs.
import { showRun } from "./run.js";
import { ask, chooseFiles, upload, whileBusy } from "./server.js";
import { followSearch, showService } from "./service.js";
import { blank, complain, go, notify, remember, replace, setup, state } from "./state.js";
import { showUnit } from "./unit.js";

const STEPS = { service: showService, run: showRun, unit: showUnit };

function show() {
  for (const button of document.querySelectorAll("nav button")) button.ariaCurrent = button.dataset.tab === state.tab ? "step" : null;
  byId("units").value = state.units;
  STEPS[state.tab]();
}

function open({ faults, notes = [], name, service, unit, run }) {
  if (faults) return complain(faults);
  const words = [`Opened ${run ? "the run " : ""}“${name}”.`, ...notes].join("\n");
  if (run) return replace({ tab: "run", run, shown: null }, words);
  replace(unit ? { tab: "unit", unit, was: structuredClone(unit) } : { tab: "service", service }, words);
}

async function openRun() {
  const all = await chooseFiles({ webkitdirectory: true }), path = (file) => file.webkitRelativePath.split("/");
  const own = all.filter((file) => path(file).length === 2 && setup.runFiles.includes(file.name));
  notify("Opening the run…");
  open({ name: all.length && path(all[0])[0], ...(await upload("open/run", own)) });
}

document.addEventListener("show", show);
document.addEventListener("click", ({ target }) => {
  const { tab, example } = target.closest("button")?.dataset ?? {};
  if (tab) notify("");
  if (tab) go({ tab });
  if (example) whileBusy(target, () => ask(`open/example/${example}`).then(open).then(() => byId("examples").close()));
});
byId("new").onclick = () => replace(blank(), "The form is empty.");
byId("show-examples").onclick = () => byId("examples").showModal();
byId("close-examples").onclick = () => byId("examples").close();
byId("open-case").onclick = async () => open(await upload("open/case", await chooseFiles({ multiple: true })));
byId("open-run").onclick = openRun;
byId("units").onchange = ({ target }) => go({ units: target.value });
byId("dismiss").onclick = () => notify("");

// The address tells a reload from a new start of hxopt, which may have been given a case.
const isNewStart = state.address !== location.pathname;
if (isNewStart) remember({ address: location.pathname, units: setup.units, run: null, search: null });
if (isNewStart && setup.start) open(setup.start);
else show();
if (setup.search) remember({ search: setup.search });
if (state.search) followSearch();
document.body.dataset.ready = "true";

const fluids = await (await fetch("fluids")).json();
byId("fluids").append(...Object.entries(fluids).map(([value, words]) => element("option", { value }, words)));
