// A changed design beside the design as it was.
const numberIn = (text) => parseFloat(text.replaceAll(" ", ""));

function tile([name, now], then = now) {
  const change = 100 * (numberIn(now) / numberIn(then) - 1);
  const step = Number.isFinite(change) && Math.abs(change) >= 0.05 && !now.endsWith("%") ? element("b", {}, `${change < 0 ? "−" : "+"}${Math.abs(change).toFixed(1)} %`) : "";
  const was = element("dd", { className: "then" }, ...(now === then ? [] : [`was ${unbroken(then)} `, step]));
  return element("div", { className: now === then ? "" : "changed" }, element("dt", {}, name), element("dd", {}, now), was);
}

function limitsThen(design, before) {
  const key = ([name, , limit]) => name + limit[0], then = new Map(before.limits.map((limit) => [key(limit), limit[1]]));
  design.limits.forEach((limit, place) => {
    const was = then.get(key(limit)) ?? limit[1];
    byId("limits").rows[place].cells[2].after(element("td", { className: "then" }, was === limit[1] ? "" : `was ${was}`));
  });
}

const figuresOf = (design) => [...design.figures, ["overdesign", design.overdesign]];

// `before` is null while nothing has changed.
export function compare(design, before) {
  const then = new Map(before ? figuresOf(before) : []);
  byId("figures").replaceChildren(...figuresOf(design).map((entry) => tile(entry, then.get(entry[0]))));
  byId("comparison").replaceChildren();
  byId("differences").replaceChildren();
  if (!before) return;
  for (const view of design.sheet === before.sheet ? ["side"] : ["side", "sheet"]) {
    const drawings = [["Now", design], ["As it was", before]].map(([caption, one]) => figure(caption, element("div", { innerHTML: one[view] })));
    byId("comparison").append(element("div", { className: "pair" }, ...drawings));
  }
  byId("differences").append(element("h2", {}, "What has changed"), ...differences(before, design, ["was", "now"]));
  limitsThen(design, before);
}
