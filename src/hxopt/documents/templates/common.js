"use strict";
// Text from a case reaches the page only as text nodes, or escaped for Plotly.
let data;
const byId = (id) => document.getElementById(id);
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const areNames = (values) => typeof values[0] === "string";
const escaped = (values) => (areNames(values) ? values.map(plain) : values);

const capital = (text) => text[0].toUpperCase() + text.slice(1);
const unbroken = (text) => text.replace(/(\d) /g, "$1\u00a0");  // keeps a number and its unit on one line

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const row = (cells, tag = "td") =>
  element("tr", {}, ...cells.map((cell) => (cell instanceof Node ? cell : element(tag, {}, cell))));
const figure = (caption, body) => element("figure", {}, element("figcaption", {}, caption), body);
const fillList = (id, messages) => byId(id).replaceChildren(...messages.map((text) => element("li", {}, unbroken(text))));

function rounded(value) {
  if (typeof value !== "number") return value === null ? "–" : String(value);
  return Math.abs(value) >= 1e4 ? Math.round(value).toLocaleString("en").replaceAll(",", " ") : String(+value.toPrecision(4));
}

// Left to itself, Plotly reads the name 1.4301 as a number, and drops 904L from that axis.
const axis = (title, values) => ({
  title: { text: plain(title), standoff: 6 }, gridcolor: data.colours.faint, zeroline: false, automargin: true,
  exponentformat: "none", type: areNames(values) ? "category" : "linear",
});

// Plotly cannot lay out for paper, so each chart keeps a picture of itself for printing.
function keepForPrint(node) {
  clearTimeout(node.timer);
  node.timer = setTimeout(async () => {
    if (!node.isConnected) return;
    const height = node.classList.contains("tall") ? 400 : 250;
    const src = await Plotly.toImage(node, { format: "svg", width: height * 1.5 + 60, height });
    node.querySelector(":scope > img")?.remove();
    node.append(element("img", { src, alt: "" }));
  }, 400);
}

function chart(node, traces, x, y, extra = {}) {
  const layout = {
    xaxis: axis(x, traces[0].x), yaxis: axis(y, traces[0].y), margin: { l: 64, r: 12, t: extra.showlegend ? 34 : 8, b: 44 }, showlegend: false, hovermode: "closest",
    font: { family: "system-ui, Helvetica, Arial, sans-serif", size: 12, color: data.colours.ink },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" }, separators: ". ", ...extra,
  };
  keepForPrint(node);
  return Plotly.react(node, traces, layout, { responsive: true, displayModeBar: false });
}

function panel(caption) {
  const node = element("div", { className: "chart" });
  byId("panels").append(figure(caption, node));
  return node;
}

function sortableTable(columns, mostRows, onRow = () => {}) {
  const order = columns[0].values.map((_, index) => index);
  const body = element("tbody");
  const fill = () => body.replaceChildren(...order.slice(0, mostRows).map((index) => {
    const line = row(columns.map((column) => rounded(column.values[index])));
    line.dataset.index = index;
    line.onclick = () => onRow(index);
    return line;
  }));
  const head = row(columns.map((column) => column.label), "th");
  [...head.children].forEach((cell, place) => {
    cell.onclick = () => {
      const { values } = columns[place], way = cell.ariaSort === "ascending" ? -1 : 1;
      for (const other of head.children) other.ariaSort = null;
      cell.ariaSort = way > 0 ? "ascending" : "descending";
      order.sort((a, b) => (values[a] === null) - (values[b] === null) || way * ((values[a] > values[b]) - (values[a] < values[b])));
      fill();
    };
  });
  byId("table").replaceChildren(element("thead", {}, head), body);
  fill();
}
