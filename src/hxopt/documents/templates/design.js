// One design's part of the page.
let shown = 0;

const meter = (share) =>
  element("td", { className: "meter" }, element("div", { style: `width: ${100 * Math.max(0, Math.min(1, share))}%` }));

function table(header, rows) {
  const body = element("table", {}, ...(header.length ? [row(header, "th")] : []), ...rows.map((cells) => row(cells)));
  // Long names wrap; figures do not.
  for (const cell of body.querySelectorAll("td, th")) if (/^\p{L}.{13}/u.test(cell.textContent)) cell.style.whiteSpace = "normal";
  return element("div", { className: "scroll" }, body);
}

function drawMap(side, map) {
  const line = (ends, dash) => ({ type: "line", line: { color: "white", width: 2, dash }, ...ends });
  const shapes = [
    ...map.joints.map((x) => line({ x0: x, x1: x, y0: 0, y1: 1, yref: "paper" })),
    ...map.plates.map(([x0, y0, x1, y1]) => ({ ...line({ x0, y0, x1, y1 }), line: { color: "white", width: 1 } })),
    ...map.lanes.map((y) => line({ y0: y, y1: y, x0: 0, x1: 1, xref: "paper" }, "dot")),
  ];
  const trace = {
    type: "heatmap", x: map.x, y: map.y, z: map[side], colorscale: "Viridis",
    colorbar: { thickness: 12, title: { text: data.degrees } }, hovertemplate: `%{z} ${data.degrees}<extra></extra>`,
  };
  chart(byId(`${side}-map`), [trace], data.axes.length, data.axes.height, { shapes });
}

function showDesign(index) {
  const design = data.designs[(shown = index)];
  byId("design-title").textContent = data.kind !== "design" ? `Design ${index}` : "Rating";
  describe(design);
  drawCharts(design);
}

function describe(design) {
  byId("plan-title").textContent = data.planTitle;
  byId("outside-title").textContent = `${capital(data.outside)}-side temperature`;
  byId("design-headline").textContent = unbroken(design.headline);
  byId("verdicts").replaceChildren(...design.verdicts.map(([text, isMet]) => element("p", { className: isMet ? "" : "short" }, element("b", {}, text))));
  const broken = design.limits.filter((limit) => limit[3] === "VIOLATED");
  fillList("warnings", [...broken.map(([name, value, limit]) => `Limit broken: ${name.replaceAll("_", " ")} is ${value}, and should be ${limit}.`), ...design.warnings]);
  broken.forEach((_, place) => byId("warnings").children[place].classList.add("broken"));
  for (const view of ["sheet", "side"]) byId(view).innerHTML = design[view];
  byId("side").append(table(design.schedule[0], design.schedule.slice(1)));
  byId("band").textContent = unbroken(design.band);
  for (const name of ["cost", "resistances", "doubts"]) {
    const most = Math.max(...design[name].map((bar) => bar[1]));
    byId(name).replaceChildren(...design[name].map(([label, share, text]) => row([label, meter(share / most), `${(100 * share).toFixed(0)} %`, name === "doubts" ? "" : text])));
  }
  const charted = (block) => /^(Shop cost|Resistances)/.test(block.title);
  byId("specification").replaceChildren(...design.blocks.filter((block) => !charted(block)).map((block) => figure(block.title, table(block.header, block.rows))));
  byId("limits").replaceChildren(...design.limits.map(([name, value, limit, state, slack]) =>
    Object.assign(row([name.replaceAll("_", " "), meter(1 - slack), value, limit, state]), { className: state })));
}

function drawCharts(design) {
  const [duty, shell, tube] = design.curves, { red, blue } = data.colours;
  const zones = design.zones.map(([side, text, start, stop]) => {
    const hot = (side === "shell") === design.shellIsHot;
    return { text, start, stop, hot, color: hot ? red : blue };
  });
  const shapes = zones.flatMap(({ start, stop, color }) =>
    [start, stop].filter((x) => x > 0 && x < 0.999 * duty.at(-1)).map((x) => ({ type: "line", x0: x, x1: x, y0: 0, y1: 1, yref: "paper", line: { color, width: 1, dash: "dot" } })));
  const annotations = zones.map(({ text, start, stop, hot, color }) => ({
    text, x: (start + stop) / 2, y: hot ? 1 : 0, yref: "paper", xanchor: "center", yanchor: hot ? "top" : "bottom",
    textangle: stop - start < 0.25 * duty.at(-1) ? -90 : 0, showarrow: false, font: { color, size: 11 },
  }));
  chart(byId("curves"), [
    { x: duty, y: shell, name: `${data.outside} side`, mode: "lines", line: { color: design.shellIsHot ? red : blue } },
    { x: duty, y: tube, name: "tube side", mode: "lines", line: { color: design.shellIsHot ? blue : red, dash: "dash" } },
  ], data.axes.duty, data.axes.temperature, { showlegend: true, shapes, annotations });
  for (const side of ["shell", "tube"]) drawMap(side, design.map);
}

function differences(one, other, names) {
  // A table with a column for each side or operating point becomes one row for each of its cells.
  const entries = ({ header, rows }) => new Map(rows.flatMap(([name, ...cells]) =>
    header.length ? cells.map((cell, place) => [`${header[place + 1].replace(" side", "")}: ${name.trim()}`, cell]) : [[name, cells[0]]]));
  return one.blocks.map((block) => {
    const [mine, theirs] = [block, other.blocks.find(({ title }) => title === block.title) ?? { rows: [] }].map(entries);
    const rows = [...mine].map(([name, text]) => [name, text, theirs.get(name) ?? "–"]).filter((cells) => cells[1] !== cells[2]);
    return rows.length ? figure(block.title, table(["", ...names], rows)) : "";
  });
}

function showComparison(held) {
  if (held === null || held === shown) return byId("comparison").replaceChildren();
  const tables = differences(data.designs[held], data.designs[shown], [`design ${held}`, `design ${shown}`]);
  const sides = [held, shown].map((index) => figure(`Design ${index}`, element("div", { innerHTML: data.designs[index].side })));
  byId("comparison").replaceChildren(
    element("h2", {}, `Where designs ${held} and ${shown} differ`), element("div", { className: "cards wide" }, ...sides),
    element("div", { className: "columns" }, ...tables), element("h2", {}, `Design ${shown} in full`));
}

function saveCase() {
  const href = URL.createObjectURL(new Blob([data.designs[shown].toml], { type: "application/toml" }));
  element("a", { href, download: data.kind !== "design" ? `design-${shown}.toml` : "design.toml" }).click();
}
