// Gantt charts: one row a job along the whole time, or one row a period.

const [MINUTE, HOUR, DAY] = [6e4, 36e5, 864e5];
const DATE_STEPS = [MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY, 14 * DAY, 28 * DAY, 91 * DAY];
const DAYS = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", day: "numeric", month: "short" });
const MOST_NAMED_ROWS = 60;

function timeTicks(instance, end, room) {
  const reach = end * instance.unitMs;
  const step = instance.start && reach > 2 * MINUTE && DATE_STEPS.find((size) => reach / size <= room / 58);
  if (!step) return ticks(0, end, room / (textWidth(figure(Math.round(end))) + 40)).map((time) => [time, figure(time)]);
  const epoch = epochOf(instance);
  return multiples(epoch, epoch + reach, step).map((moment, index) => {
    const [time, day] = [(moment - epoch) / instance.unitMs, DAYS.format(moment)];
    const clock = new Date(moment).toISOString().slice(11, 16);
    return step >= DAY ? [time, day] : [time, clock, index === 0 || moment % DAY === 0 ? day : ""];
  });
}

function drawAxis(svg, x, marks, [left, right], y, width) {
  add(svg, "path", { class: "axis", d: `M${left} ${y}H${right}` });
  for (const [time, ...labels] of marks) {
    add(svg, "path", { class: "axis", d: `M${x(time)} ${y}v4` });
    labels.forEach((label, line) => {
      const half = textWidth(label) / 2;
      add(svg, "text", { x: Math.min(Math.max(x(time), half), width - half), y: y + 17 + 14 * line, "text-anchor": "middle" }, label);
    });
  }
}

function drawPeriods(svg, x, { length, cycle }, end, top, bottom) {
  const [count, pitch] = [Math.ceil(end / cycle), x(cycle) - x(0)];
  const named = pitch > 70 ? (number) => `Period ${number}` : figure;
  const room = textWidth(named(count)) + 10;
  const labelled = pitch >= room ? multiples(1, count, 1) : ticks(1, count, (x(end) - x(0)) / (room + 20));
  // Bands closer than this would only make the chart grey.
  let bands = "";
  for (let period = 0; pitch >= 3 && period < count; period++) {
    const [from, to] = [period * cycle + length, Math.min((period + 1) * cycle, end)];
    if (from < end) bands += `M${x(from)} ${top}V${bottom}h${Math.max(x(to) - x(from), 1)}V${top}z`;
  }
  add(svg, "path", { class: "pause", d: bands });
  for (const number of labelled.filter(Number.isInteger)) {
    const opening = (number - 1) * cycle;
    const middle = x((opening + Math.min(opening + length, end)) / 2);
    if (middle + room / 2 < x(end) + 12) add(svg, "text", { x: middle, y: top - 6, "text-anchor": "middle" }, named(number));
  }
  if (pitch <= 70 && x(0) > 42) add(svg, "text", { x: x(0) - 8, y: top - 6, "text-anchor": "end" }, "Period");
}

// All the marks of a kind make one path, which keeps hundreds of jobs quick.
function drawJobs(svg, x, rows, end, middle, height, size) {
  const paths = { whisker: {}, bar: {}, due: {} };
  const extend = (layer, kind, d) => { paths[layer][kind] = (paths[layer][kind] ?? "") + d; };
  rows.forEach((row, place) => {
    const [y, shown] = [middle(place), Math.min(Math.max(row.due, 0), end)];
    const [way, length] = [Math.sign(row.due - shown), Math.max(x(row.end) - x(row.start), 1.5)];
    // A due date off the chart gets an arrowhead at its edge.
    const shape = way ? `m0 ${-size}l${1.5 * way * size} ${size}l${-1.5 * way * size} ${size}z` : SHAPES[3](0.8 * size);
    extend("bar", row.kind, `M${x(row.start)} ${y - height / 2}h${length}v${height}h${-length}z`);
    extend("whisker", row.kind, `M${x(row.end)} ${y}H${x(shown)}`);
    extend("due", "", `M${x(shown)} ${y}${shape}`);
  });
  for (const layer of ["bar", "whisker", "due"]) {
    for (const [kind, d] of Object.entries(paths[layer])) add(svg, "path", { class: `${layer} ${kind}`, d });
  }
}

function drawByJob(holder, schedule, latest) {
  const { rows, instance, makespan } = schedule;
  const [width, named] = [holder.clientWidth, rows.length <= MOST_NAMED_ROWS];
  const pitch = named ? Math.min(Math.max(520 / rows.length, 16), 30) : Math.min(720 / rows.length, 8);
  const names = named ? Math.min(most(rows.map((row) => textWidth(row.id))), width * 0.26) : 0;
  const [left, right, top] = [Math.max(names + 14, width > 600 ? 50 : 10), width - 10, 20];
  const bottom = top + pitch * rows.length + 6;
  // The scale stays put from point to point, unless that would squeeze the jobs.
  const end = Math.min(Math.max(latest, most(rows.map((row) => row.due))), makespan * 1.6) * 1.01;
  const [x, marks] = [scale(0, end, left, right), timeTicks(instance, end, right - left)];
  const svg = canvas(holder, width, bottom + (marks.some((labels) => labels[2]) ? 36 : 22));
  svg.classList.toggle("dense", !named);
  drawPeriods(svg, x, schedule, end, top, bottom);
  add(svg, "path", { class: "finish", d: `M${x(makespan)} ${top}V${bottom}` });
  const middle = (place) => top + 3 + pitch * (place + 0.5);
  drawJobs(svg, x, rows, end, middle, named ? pitch * 0.62 : Math.max(pitch, 2), named ? 4.5 : 2);
  rows.forEach((row, place) => {
    if (named) add(svg, "text", { class: "name", x: left - 10, y: middle(place) + 4, "text-anchor": "end" }, fitted(row.id, names + 1));
    if (pitch >= 1) add(svg, "rect", { class: "row", "data-row": place, y: middle(place) - pitch / 2, width, height: pitch });
  });
  drawAxis(svg, x, marks, [left, right], bottom, width);
}

function periodLines(rows) {
  const lines = [];
  rows.forEach((row, place) => {
    const empty = row.period - (rows[place - 1]?.period ?? 0) - 1;
    if (empty > 0) lines.push({ period: row.period - empty, empty, places: [] });
    if (row.opens) lines.push({ period: row.period, places: [] });
    lines.at(-1).places.push(place);
  });
  return lines;
}

function drawByPeriod(holder, { rows, instance, length, cycle }) {
  const [width, lines, pitch] = [holder.clientWidth, periodLines(rows), 27];
  const title = ({ period, empty }) => {
    const numbers = empty > 1 ? `${period}–${period + empty - 1}` : `${period}`;
    const date = instance.start ? ` · ${when(instance, (period - 1) * cycle)}` : "";
    return width > 600 ? `Period${empty > 1 ? "s" : ""} ${numbers}${date}` : numbers;
  };
  const [left, right, bottom] = [most(lines.map((line) => textWidth(title(line)))) + 14, width - 4, lines.length * pitch + 2];
  // A long maintenance is cut short here, to leave the room to the jobs.
  const x = scale(0, Math.min(cycle, length * 1.15), left, right);
  const svg = canvas(holder, width, bottom + 40);
  lines.forEach((line, index) => {
    const [y, height, opening] = [index * pitch + 1, pitch - 5, (line.period - 1) * cycle];
    add(svg, "text", { x: left - 9, y: y + 15, "text-anchor": "end" }, title(line));
    add(svg, "rect", { class: "slot", x: left, y, width: x(length) - left, height });
    add(svg, "rect", { class: "pause", x: x(length), y, width: right - x(length), height });
    if (line.empty) add(svg, "text", { x: left + 8, y: y + 15 }, line.empty > 1 ? `${figure(line.empty)} periods left empty` : "left empty");
    for (const place of line.places) {
      const row = rows[place];
      const [from, to] = [x(row.start - opening), x(row.end - opening)];
      const ink = { punctual: "on-dark", late: "on-stripes", early: "" }[row.kind];
      add(svg, "rect", { class: row.kind, "data-row": place, x: from, y, width: Math.max(to - from, 1), height, rx: 2 });
      const both = `${row.id} · ${timing(instance, row)}`;
      const label = textWidth(both) < to - from - 12 ? both : fitted(row.id, to - from - 4);
      add(svg, "text", { class: `name ${ink}`, x: (from + to) / 2, y: y + 15, "text-anchor": "middle" }, label);
    }
  });
  drawAxis(svg, x, timeTicks({}, length, x(length) - left), [left, right], bottom, width);
  add(svg, "text", { class: "name", x: (left + right) / 2, y: bottom + 36, "text-anchor": "middle" }, `Time into the period${instance.unit ? ` (${instance.unit})` : ""}`);
}
