// Elements, scales and numbers. Users' text only ever goes into textContent.

const byId = (id) => document.getElementById(id);

function add(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const node = inSvg ? document.createElementNS(document.querySelector("svg").namespaceURI, tag) : document.createElement(tag);
  for (const name in attributes) node.setAttribute(name, attributes[name]);
  if (text !== "") node.textContent = text;
  return parent.appendChild(node);
}

function canvas(holder, width, height) {
  holder.replaceChildren();
  return add(holder, "svg", { viewBox: `0 0 ${width} ${height}` });
}

const scale = (low, high, from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const most = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  const count = Math.min(Math.floor(high / step) - first + 1, 3000);
  return Array.from({ length: count }, (_, index) => (first + index) * step);
}

function ticks(low, high, count) {
  const rough = (high - low) / Math.max(count, 2);
  const power = 10 ** Math.floor(Math.log10(rough));
  return multiples(low, high, power * [1, 2, 5, 10].find((factor) => factor * power >= rough));
}

const FIGURES = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 9, maximumFractionDigits: 0, roundingPriority: "morePrecision" });
const figure = (value) => FIGURES.format(value + 0 || 0);
const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;
const textWidth = (text) => ruler.measureText(text).width;

function fitted(text, room) {
  if (textWidth(text) <= room) return text;
  for (let count = Math.min([...text].length - 1, Math.floor(room / 5)); count >= 5; count--) {
    const short = clipped(text, count);
    if (textWidth(short) <= room) return short;
  }
  return "";
}

// At most `count` letters. Ids tend to differ at their end, so the middle goes.
function clipped(text, count) {
  const letters = [...text];
  return letters.length <= count ? text : `${letters.slice(0, (count - 1) >> 1).join("")}…${letters.slice(-(count >> 1)).join("")}`;
}

// Whether the window shows any of the heights from `top` to `bottom`, which count from its top.
const onScreen = ({ top, bottom }) => bottom > 0 && top < innerHeight;

function showTip(event, text) {
  const tip = byId("tip");
  tip.hidden = !text;
  if (!text) return;
  tip.textContent = text;
  const left = Math.min(event.clientX + 14, document.documentElement.clientWidth - 290);
  const below = event.clientY + 18;
  tip.style.left = `${Math.max(left, 6)}px`;
  tip.style.top = `${below + tip.offsetHeight > innerHeight ? below - tip.offsetHeight - 30 : below}px`;
}
