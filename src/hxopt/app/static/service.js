// The first step: the streams, and the buttons that search.
import { focusFault, ofTyped, showFaults } from "./faults.js";
import { showForm } from "./form.js";
import { ask, offerDocuments } from "./server.js";
import { complain, go, mount, notify, remember, state } from "./state.js";

const POLL = 250;  // ms
const LEADS = {
  heat: "Give both streams. Of their two flows and two outlet temperatures, one may stay empty.",
  sides: "Give the stream on each side. Design also needs a target, such as an outlet temperature.",
  air: "Give the hot stream, and the air at your site.",
};
let checks = 0;

async function check() {
  const draft = state.service, turn = ++checks, { faults = [] } = await ask("check", draft);
  if (turn === checks && state.tab === "service") showFaults(ofTyped(faults, draft), draft, check);
}

function refuse(faults) {
  checks++;
  if (state.tab !== "service") return complain(faults);
  showFaults(faults, state.service, check);
  focusFault();
}

function showProgress({ share = null, seconds = 0 }) {
  const last = state.search.what === "front" ? "Finishing the front" : "Comparing the runners-up, and pricing the limits";
  byId("stage").textContent = share === null ? "Getting ready" : share < 0.95 ? "Searching" : last;
  if (share > 0 && share < 0.95) byId("progress").value = share / 0.95;
  else byId("progress").removeAttribute("value");
  byId("seconds").textContent = `${Math.floor(seconds)} s`;
}

function markSearching() {
  byId("searching").hidden = !state.search;
  for (const button of document.querySelectorAll("#start-design, #start-front")) button.disabled = Boolean(state.search);
}

export async function followSearch() {
  const { key } = state.search;
  let answer = { seconds: 0 };
  markSearching();
  byId("cancel").onclick = () => ask(`searches/${key}/cancel`);
  while ("seconds" in answer) {
    showProgress(answer);
    await new Promise((resolve) => setTimeout(resolve, POLL));
    answer = await ask(`searches/${key}`, { form: state.service.form });
  }
  remember({ search: null });
  markSearching();
  if (answer.faults) return refuse(answer.faults);
  if (answer.cancelled) return notify("The search was cancelled.");
  // Someone who is changing a design is not taken away from it.
  if (state.tab !== "unit") return go({ tab: "run", run: answer.run, shown: null });
  remember({ run: answer.run, shown: null });
  notify("The search has finished. Its result is under Designs.");
}

async function start(what) {
  const { search, faults } = await ask(`search/${what}`, state.service);
  if (state.search) return;  // a double click
  if (faults) return refuse(faults);
  notify("");
  if (state.tab === "service") showFaults([]);
  remember({ search: { key: search, what } });
  followSearch();
  byId("cancel").focus();
}

// A case that names two objectives asks for a front.
function guide() {
  const { form, values } = state.service, objectives = [values["optimise.minimise"], values["optimise.maximise"]].join().match(/\w+/g) ?? [];
  byId("lead").textContent = unbroken(`${LEADS[form]}\nType any unit, such as 20 t/h or 3 barg.`);
  byId("start-front").classList.toggle("main", objectives.length > 1);
  byId("start-design").classList.toggle("main", objectives.length <= 1);
}

export function showService() {
  mount("service-view");
  showForm(state.service, { onTyping: guide, onChange: check });
  offerDocuments(() => state.service);
  for (const what of ["design", "front"]) byId(`start-${what}`).onclick = () => start(what);
  guide();
  markSearching();
  check();
}
