// Building the page. Strings only ever become text nodes, so a name from the model cannot be markup.

const find = (selector) => document.querySelector(selector);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const fixed = (value, decimals = 2) => (value == null ? "–" : (+value.toFixed(decimals) + 0).toFixed(decimals));
const short = (value) => String(+value.toFixed(Math.abs(value) < 10 ? 2 : 1));
const count = (value) => value.toLocaleString("en");
const markChips = (joint) => joint.marks.map((mark) => [" ", html("span", { class: "mark" }, mark)]);

/** Two decimals, and never 1.00 for a check that is over. */
function ratio(utilisation) {
  if (utilisation > 99) return ">99";
  return fixed(utilisation > 1 ? Math.max(utilisation, 1.01) : utilisation);
}

/** Cells under a title that ends in a space are numbers. */
function plainTable(titles, rows) {
  const kind = (column) => ({ class: titles[column].endsWith(" ") ? "number" : null });
  return html("table", { class: "plain" },
    html("thead", {}, html("tr", {}, titles.map((title, column) => html("th", kind(column), title)))),
    rows.map((row) => html("tr", {}, row.map((cell, column) => html("td", kind(column), cell)))));
}

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const scaled = (a, factor) => a.map((value) => value * factor);
const plus = (a, b) => a.map((value, axis) => value + b[axis]);
const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const unit = (a) => scaled(a, 1 / (Math.hypot(...a) || 1));
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
