// The front as a staircase. Results differ in shape as well as colour; hollow marks are unproven.

const SHAPES = [
  (r) => `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`,
  (r) => `m${-0.9 * r} ${-0.9 * r}h${1.8 * r}v${1.8 * r}h${-1.8 * r}z`,
  (r) => `m0 ${-1.2 * r}l${1.1 * r} ${2 * r}h${-2.2 * r}z`,
  (r) => `m0 ${-1.25 * r}l${1.25 * r} ${1.25 * r}l${-1.25 * r} ${1.25 * r}l${-1.25 * r} ${-1.25 * r}z`,
  (r) => `m0 ${1.2 * r}l${1.1 * r} ${-2 * r}h${-2.2 * r}z`,
  (r) => `m${1.2 * r} 0l${-2 * r} ${1.1 * r}v${-2.2 * r}z`,
];

const suggestedOf = (entry) => entry.named[0][1];

function mark(svg, index, colour, proven, x, y, radius) {
  const d = `M${x} ${y}${SHAPES[index % SHAPES.length](radius)}`;
  return add(svg, "path", { d, stroke: colour, "stroke-width": radius > 3 ? 1.5 : 1.1, fill: proven ? colour : "#fff" });
}

// Each point's own bound holds for all makespans up to its own, so it is drawn as a mark.
const ownBounds = (entry) => entry.points.filter((point) => !point.proven && point.bound !== null);

function padded(values) {
  const [low, high] = [least(values), most(values)];
  const reach = high - low > Math.abs(high) * 1e-12 ? high - low : Math.max(Math.abs(high), 1);
  return [low - 0.05 * reach, high + 0.09 * reach];
}

// `axis` is the clock of the times across, which are shown as dates if every result has dates.
function frontFrame(holder, series, axis) {
  const dated = series.every((entry) => entry.instance.start);
  const width = holder.clientWidth;
  const height = Math.round(Math.min(Math.max(width * 0.7, 260), 400));
  const points = series.flatMap((entry) => entry.points);
  const steps = series.flatMap((entry) => entry.bounds);
  const floors = series.flatMap(ownBounds).map((point) => point.bound);
  const xs = padded([...points.map((point) => point.at), ...steps.map((step) => step[0])]);
  const costs = [...points.map((point) => point.cost), ...floors];
  const ys = padded([...costs, ...steps.map((step) => Math.min(step[1], most(costs)))]);
  const rows = ticks(...ys, height / 45);
  const left = most(rows.map((value) => textWidth(figure(value)))) + 12;
  const marks = timeTicks(dated ? axis : {}, ...xs, (width - left) * 0.85);
  const twoLines = marks.some(([, first]) => first);
  const [top, right, bottom] = [24, width - 8, height - (twoLines ? 54 : 40)];
  const [x, y] = [scale(...xs, left, right), scale(...ys, bottom, top)];
  const svg = canvas(holder, width, height);
  for (const value of rows) {
    add(svg, "path", { class: "grid", d: `M${left} ${y(value)}H${right}` });
    add(svg, "text", { x: left - 7, y: y(value) + 4, "text-anchor": "end" }, figure(value));
  }
  for (const [time, ...labels] of marks) {
    add(svg, "path", { class: "axis", d: `M${x(time)} ${bottom}v4` });
    (labels[1].includes(":") ? labels.reverse() : labels).filter(Boolean).forEach((label, line) => {
      const half = textWidth(label) / 2;
      add(svg, "text", { x: Math.min(x(time), width - half), y: bottom + 17 + 14 * line, "text-anchor": "middle" }, label);
    });
  }
  const currencies = new Set(series.map((entry) => entry.instance.money.prefix.trim()));
  const [currency] = currencies.size === 1 ? currencies : [""];
  add(svg, "path", { class: "axis", d: `M${left} ${bottom}H${right}` });
  add(svg, "text", { class: "name", x: 0, y: 12 }, `Cost${currency ? ` (${currency})` : ""}`);
  add(svg, "text", { class: "name", x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, twoLines ? "End of the last job" : `Makespan${axis.unit ? ` (${axis.unit})` : ""}`);
  return { svg, x, y: (value) => Math.max(y(value), top), left, right, top, bottom };
}

function drawSeries({ svg, x, y, right, top }, entry, index, radius) {
  const corners = (pairs) => pairs.map(([at, cost]) => `H${x(at)}V${y(cost)}`).join("");
  const pairs = entry.points.map((point) => [point.at, point.cost]);
  if (!pairs.length) return;
  const stairs = `M${x(pairs[0][0])} ${y(pairs[0][1])}${corners(pairs)}`;
  if (entry.bounds.length) {
    // Past its cap a result says nothing.
    const edge = entry.cap === null ? right : Math.min(x(entry.cap), right);
    const under = `M${x(entry.bounds[0][0])} ${top}${corners(entry.bounds)}H${edge}`;
    const back = pairs.map(([at, cost]) => `V${y(cost)}H${x(at)}`).reverse().join("");
    add(svg, "path", { class: "gap", fill: entry.colour, d: `${under}${back}V${top}z` });
    add(svg, "path", { class: "bound", stroke: entry.colour, d: under });
  } else {
    const d = ownBounds(entry).map((p) => `M${x(p.at)} ${y(p.cost)}V${y(p.bound)}m-4 0h8`).join("");
    add(svg, "path", { class: "bound", stroke: entry.colour, d });
  }
  add(svg, "path", { class: "stairs", stroke: entry.colour, d: stairs });
  entry.points.forEach((point, place) => {
    const node = mark(svg, index, entry.colour, point.proven, x(point.at), y(point.cost), radius);
    node.setAttribute("data-point", `${index + 1}.${place + 1}`);
  });
}

function drawFront(holder, series, axis) {
  const frame = frontFrame(holder, series, axis);
  const { svg, x, y, left, right, bottom } = frame;
  const radius = Math.min(Math.max(holder.clientWidth / most(series.map((entry) => entry.points.length)) / 2.5, 2.3), 4.5);
  [...series.entries()].reverse().forEach(([index, entry]) => drawSeries(frame, entry, index, radius));
  const [guide, ring] = [add(svg, "path", { class: "guide" }), add(svg, "circle", { class: "ring", r: 9 })];
  const otherRings = series.map((entry) => add(svg, "circle", { class: "other-ring", stroke: entry.colour }));
  const [pointer, star] = [add(svg, "path", { class: "pointer" }), add(svg, "text", { class: "star" })];
  const pointAt = (suggested, shown) => {
    const [kx, ky] = [x(suggested.at), y(suggested.cost)];
    pointer.setAttribute("d", shown ? `M${kx + 7} ${ky - 7}l13-13` : "");
    star.textContent = shown ? "★ suggested" : "";
    star.setAttribute("x", Math.min(kx + 20, right - 92));
    star.setAttribute("y", ky - 23);
  };
  return {
    // `places` has the point of each result, and that of the `current` one stands out.
    highlight(current, places) {
      series.forEach(({ points }, index) => {
        const own = index !== current && points[places[index]];
        for (const [name, value] of Object.entries(own ? { cx: x(own.at), cy: y(own.cost), r: 8 } : { r: 0 })) otherRings[index].setAttribute(name, value);
      });
      const entry = series[current];
      const [point, suggested] = [entry.points[places[current]], entry.points[suggestedOf(entry)]];
      const [cx, cy] = [x(point.at), y(point.cost)];
      guide.setAttribute("d", `M${left} ${cy}H${cx - 9}M${cx} ${cy + 9}V${bottom}`);
      ring.setAttribute("cx", cx);
      ring.setAttribute("cy", cy);
      pointAt(suggested, entry.points.length > 2);
    },
    // The nearest point, so that a finger need not hit a small mark; the current result wins a tie.
    nearest(event, current) {
      const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
      let best = { distance: Infinity };
      series.forEach((entry, index) => entry.points.forEach((point, place) => {
        const distance = Math.hypot(x(point.at) - at.x, y(point.cost) - at.y) + (index === current ? 0 : 0.01);
        if (distance < best.distance) best = { distance, index, place };
      }));
      return best;
    },
  };
}

function drawFrontLegend(list, series) {
  const key = (text, draw) => {
    const item = add(list, "li");
    draw(add(item, "svg", { viewBox: "0 0 22 14" }));
    item.append(text);
  };
  const points = series.flatMap((entry) => entry.points);
  const colour = series.length > 1 ? "#566274" : series[0].colour;
  if (series.length > 1) series.forEach((entry, index) => key(entry.label, (svg) => mark(svg, index, entry.colour, entry.points.some((p) => p.proven), 11, 7, 4.5)));
  if (points.some((point) => point.proven)) key(series.length > 1 ? "filled: proven" : "proven", (svg) => mark(svg, 0, colour, true, 11, 7, 4.5));
  if (points.some((point) => !point.proven)) key(series.length > 1 ? "hollow: not proven" : "not proven", (svg) => mark(svg, 0, colour, false, 11, 7, 4.5));
  if (series.some((entry) => entry.bounds.length || ownBounds(entry).length)) {
    key("lower bound: no schedule lies below", (svg) => add(svg, "path", { class: "bound", stroke: colour, d: "M0 7H22" }));
  }
}
