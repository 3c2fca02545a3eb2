// A search with one objective: the runners-up side by side, and the price of the limits.
function markColumn() {
  for (const cell of byId("runners").querySelectorAll("td, th")) cell.classList.toggle("shown", cell.cellIndex === shown + 1);
}

function startBest() {
  const { title, header, rows } = data.runnersUp;
  byId("runners-title").textContent = title;
  byId("runners").append(table(header, rows.map((cells) => cells.map((text) => text.replaceAll(", ", "\n").replaceAll(" %", "\u00a0%")))));
  byId("pick-band").textContent = data.designs[data.pick].band;
  byId("runners").onclick = ({ target }) => target.cellIndex > 0 && select(target.cellIndex - 1);
  fillList("prices", data.prices);
  byId("priced").hidden = !data.prices.length;
  fillList("practice-prices", data.practicePrices);
  byId("practice-priced").hidden = !data.practicePrices.length;
  setPick(data.pick);
  addStepping();
}
