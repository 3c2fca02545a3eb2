// The front, the weights and the views along the front.
let pick, held = null;

// The same steps as hxopt.topsis.
function topsis(matrix, weights, normalisation) {
  const columns = weights.map((weight, place) => {
    const values = matrix.map((design) => design[place]);
    const scale = normalisation === "range" ? Math.max(...values) - Math.min(...values) : Math.hypot(...values);
    return values.map((value) => (value / (scale || 1)) * weight);
  });
  const [best, worst] = [Math.min, Math.max].map((end) => columns.map((values) => end(...values)));
  const closeness = matrix.map((_, index) => {
    const [near, far] = [best, worst].map((point) => Math.hypot(...columns.map((values, place) => values[index] - point[place])));
    return near + far > 0 ? far / (near + far) : 1;
  });
  return closeness.indexOf(Math.max(...closeness));
}

function frontAxes() {
  const [first, second, ...others] = data.objectives;
  return { x: data.columns[second], y: data.columns[first], others: others.map((name) => data.columns[name]) };
}

const groupNames = () => [...new Set(data.groups)];
const groupColour = (name) => data.groupColours[groupNames().indexOf(name)];

function points(x, y, marker = {}) {
  return {
    x: x.values, y: escaped(y.values), mode: "markers", name: "designs",
    marker: { color: data.groups.map(groupColour), size: 6, ...marker }, showlegend: groupNames().length === 1, hovertemplate: "design %{pointNumber}<br>%{x:.4~g}, %{y}<extra></extra>",
  };
}

function drawFront() {
  const { x, y, others: [third] } = frontAxes(), { red, ink } = data.colours;
  const mark = (index, name, marker) => ({ x: [x.values[index]], y: [y.values[index]], mode: "markers", name, marker, hoverinfo: "skip" });
  const colours = third && { color: third.values, colorscale: "Viridis", colorbar: { thickness: 12, title: { text: plain(third.label), side: "right" } } };
  return chart(byId("front"), [
    points(x, y, { size: 8, ...colours }),
    mark(pick, "pick", { symbol: "star", size: 19, color: red, line: { color: "white", width: 1 } }),
    mark(shown, "shown below", { symbol: "circle-open", size: 24, color: ink }),
    ...(held === null ? [] : [mark(held, "held", { symbol: "square-open", size: 20, color: ink })]),
    ...(third ? [] : groupNames().filter(Boolean).map((name) => ({ x: [null], y: [null], mode: "markers", name, marker: { size: 8, color: groupColour(name) } }))),
  ], x.label, y.label, { showlegend: true });
}

function select(index) {
  showDesign(Math.max(0, Math.min(data.designs.length - 1, index)));
  showComparison(held);
  byId("design").dispatchEvent(new Event("shown"));
  byId("compare").textContent = held === null ? "Hold to compare" : held === shown ? "Now choose another design" : `Let go of design ${held}`;
  if (data.kind === "best") return markColumn();
  for (const line of byId("table").tBodies[0].rows) line.classList.toggle("shown", +line.dataset.index === shown);
  return drawFront();
}

function setPick(index) {
  const design = data.designs[(pick = index)];
  byId("pick-title").textContent = `The pick: design ${index}`;
  byId("pick-headline").textContent = unbroken(design.headline);
  byId("pick-figures").replaceChildren(...design.figures.map(([name, text]) => element("div", {}, element("dt", {}, name), element("dd", {}, text))));
  return select(index);
}

function addWeights() {
  const repick = () => data.weights.some(Boolean) && setPick(topsis(data.matrix, data.weights, byId("normalisation").value));
  data.objectives.forEach((name, place) => {
    const output = element("output", {}, data.weights[place]);
    const slider = element("input", { type: "range", id: `weight-${name}`, min: 0, max: Math.max(5, ...data.weights), step: 0.1 });
    slider.value = data.weights[place];
    slider.oninput = () => {
      output.textContent = data.weights[place] = +slider.value;
      repick();
    };
    byId("weights").append(element("label", {}, name.replaceAll("_", " "), slider, output));
  });
  Object.assign(byId("normalisation"), { value: data.normalisation, onchange: repick });
}

// Over a window of designs, since the step to a single neighbour is mostly noise.
function drawPrice(x, y) {
  const reach = Math.max(1, Math.round(x.values.length / 12)), last = x.values.length - 1;
  const perPoint = data.objectives[1] === "effectiveness", step = perPoint ? data.onePoint : 1;
  const price = x.values.map((_, index) => {
    const [low, high] = [Math.max(0, index - reach), Math.min(last, index + reach)];
    return Math.abs((step * (y.values[high] - y.values[low])) / (x.values[high] - x.values[low]));
  });
  const caption = perPoint ? "The price of one more point of effectiveness" : `The price of one unit of ${x.label}`;
  chart(panel(caption), [{ x: x.values, y: price, mode: "lines", line: { color: data.colours.red } }], x.label, y.label);
}

function addStepping() {
  byId("previous").onclick = () => select(shown - 1);
  byId("next").onclick = () => select(shown + 1);
  byId("compare").onclick = () => {
    held = held === null ? shown : null;
    select(shown);
  };
  document.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step && !event.altKey && !event.target.matches("input, select")) select(shown + step);
  };
}

async function startFront() {
  const numbers = { label: "design", values: data.designs.map((_, index) => index) };
  sortableTable([numbers, ...Object.values(data.columns)], Infinity, (index) => {
    select(index);
    byId("design").scrollIntoView();
  });
  addWeights();
  const { x, y, others } = frontAxes(), onClick = (node) => node.on("plotly_click", (event) => event.points[0].curveNumber || select(event.points[0].pointNumber));
  const views = [...others.flatMap((other) => [[other, y], [x, other]]), ...data.variables.map((name) => [x, data.columns[name]])];
  const nodes = views.map(([, up]) => panel(up.label.replace(/ \[.*/, "")));
  if (data.objectives.length === 2 && data.designs.length > 2) drawPrice(x, y);
  const progress = { x: data.convergence.generation, y: data.convergence.hypervolume.map((share) => 100 * share), mode: "lines", line: { color: data.colours.green } };
  chart(panel("Convergence"), [progress], "generation", "hypervolume [% of final]");
  views.forEach(([across, up], place) => chart(nodes[place], [points(across, up)], across.label, up.label).then(onClick));
  onClick(await setPick(data.pick));
  addStepping();
}
