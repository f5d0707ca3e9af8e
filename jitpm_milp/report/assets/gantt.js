// Gantt charts: one row a job along the whole time, or one row a day, a period or a machine.
//
// A chart has three parts: the names on the left, the time axis on top, and the bars. Zooming widens
// the last two, which then scroll sideways together.

const DATE_STEPS = [MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY, 14 * DAY, 28 * DAY, 91 * DAY];
const FIRST_MONDAY = 4 * DAY;
const MOST_NAMED_ROWS = 500;
const BANDS = ["slot", "off", "maintenance"];
const MARKS = ["previous", "whisker early", "whisker late", "setup", "pause", "bar early", "bar punctual", "bar late"];
const MOST_DAYS = 200;
const MARGIN = 17;

// Triples of a time and two lines of label, for an axis of `room` pixels from `from` to `to`.
function timeTicks(instance, from, to, room) {
  const reach = (to - from) * instance.unitMs;
  const fits = (size) => reach / size <= room / (size < DAY ? 44 : 50);
  const step = dateOf(instance, to) && reach > 2 * MINUTE && DATE_STEPS.find(fits);
  if (!step) return ticks(from, to, room / (textWidth(figure(Math.round(to))) + 40)).map((time) => [time, "", figure(time)]);
  const first = epochOf(instance) + from * instance.unitMs - FIRST_MONDAY;
  return multiples(first, first + reach, step).map((moment, index) => {
    const date = new Date(moment + FIRST_MONDAY);
    const [time, day] = [timeOf(instance, date), shortDay(date)];
    if (step >= DAY) return [time, day.slice(0, 3), day.slice(4)];
    const roomForDay = (DAY - (moment % DAY)) * (room / reach) > 80;
    return [time, moment % DAY === 0 || (index === 0 && roomForDay) ? day : "", isoText(date).slice(11, 16)];
  });
}

// Empties the chart, and gives its three drawings and the scale from time to pixels.
function chartFrame(size, namesWidth, height, from, to) {
  const width = (size.width - namesWidth) * size.zoom;
  const [names, axis, bars] = [["names", namesWidth, height], ["axis", width, 36], ["bars", width, height]].map(([part, across, down]) => {
    const svg = canvas(byId(`gantt-${part}`), across, down);
    svg.style.width = `${across}px`;
    return svg;
  });
  byId("gantt").style.setProperty("--names", `${namesWidth}px`);
  return { names, axis, bars, width, height, x: scale(from, to, MARGIN, width - MARGIN) };
}

function drawAxis({ axis, bars, x, width, height }, marks) {
  add(axis, "path", { class: "axis", d: `M0 35.5H${width}${marks.map(([time]) => `M${x(time)} 31v4`).join("")}` });
  add(bars, "path", { class: "rule", d: marks.map(([time]) => `M${x(time)} 0V${height}`).join("") });
  for (const [time, ...labels] of marks) {
    labels.forEach((label, line) => {
      const half = textWidth(label) / 2;
      if (label) add(axis, "text", { x: Math.min(Math.max(x(time), half), width - half), y: 13 + 14 * line, "text-anchor": "middle" }, label);
    });
  }
}

// All the marks of a kind make one path, which keeps hundreds of jobs quick. The kinds in `order` lie lowest.
class Layers {
  constructor(...order) { this.paths = new Map(order.map((kind) => [kind, ""])); }
  extend(kind, d) { this.paths.set(kind, (this.paths.get(kind) ?? "") + d); }
  box(kind, from, to, top, height) { this.extend(kind, `M${from} ${top}h${Math.max(to - from, 1.2)}v${height}H${from}z`); }
  draw(svg) { for (const [kind, d] of this.paths) if (d) add(svg, "path", { class: kind, d }); }
}

// The parts of `intervals` between `from` and `to`.
const within = (intervals, from, to) => intervals.filter(([a, b]) => a < to && b > from || (a === b && a > from && a <= to)).map(([a, b]) => [Math.max(a, from), Math.min(b, to)]);

function addDowntime(layers, machine, x, from, to, top, height) {
  for (const [kind, intervals] of [["off", machine.timeOff], ["maintenance", machine.maintenance]]) {
    const shown = within(intervals, from, to);
    // Bands closer than this would only make the chart grey.
    if (3 * shown.length < x(to) - x(from)) for (const [a, b] of shown) layers.box(kind, x(a), x(b), top, height);
  }
}

function addJob(layers, row, x, end, y, height, size) {
  const shown = Math.min(Math.max(row.due, 0), end);
  const way = Math.sign(row.due - shown);
  const bracket = (time, inward) => `M${x(time) + inward} ${y - height / 2 - 1.5}H${x(time)}v${height + 3}h${inward}`;
  if (row.moved && row.old.start < end) layers.box("previous", x(row.old.start), x(Math.min(row.old.end, end)), y - height / 2, height);
  layers.extend(`whisker ${row.kind}`, `M${x(row.end)} ${y}H${x(shown)}`);
  for (const [from, to] of row.setupPieces) layers.box("setup", x(from), x(to), y - height / 4, height / 2);
  for (const [from, to] of row.pauses) layers.extend("pause", `M${x(from)} ${y}H${x(to)}`);
  for (const [from, to] of piecesOf(row)) layers.box(`bar ${row.kind}`, x(from), x(to), y - height / 2, height);
  if (row.status) layers.extend("fixed", `M${x(row.start)} ${y - height / 2 - 2}v${height + 4}`);
  if (row.release) layers.extend("release", bracket(row.release, 3));
  if (row.deadline !== null && row.deadline <= end) layers.extend("deadline", bracket(row.deadline, -3));
  // A due date off the chart gets an arrowhead at its edge.
  layers.extend("due", `M${x(shown) - way * size} ${y}${way ? `m0 ${-size}l${1.5 * way * size} ${size}l${-1.5 * way * size} ${size}z` : SHAPES[3](0.8 * size)}`);
}

const rowName = (row) => (row.machine.name ? `${row.machine.name} · ${row.id}` : row.id);

// `rows` are those that pass the filter. `latest` is the largest makespan of the front.
// Returns the share of the jobs that are `named`, and a `spot` for each of `rows`: where its bar begins and ends, in pixels.
function drawByJob(size, { instance, makespan, rows: all }, rows, latest) {
  const named = rows.length <= MOST_NAMED_ROWS;
  const pitch = named ? Math.min(Math.max(520 / rows.length, 17), 28) : 720 / rows.length;
  const names = named ? Math.min(Math.max(most(rows.map((row) => textWidth(rowName(row)))), 0), size.width * 0.3) : 0;
  // The scale stays put from point to point, unless that would squeeze the jobs.
  const end = Math.min(Math.max(latest, most(all.map((row) => Math.max(row.due, row.deadline)))), makespan * 1.6) * 1.01;
  const frame = chartFrame(size, Math.ceil(names) + 6, pitch * rows.length + 6, 0, end);
  const [{ x, bars, width, height }, bands, marks] = [frame, new Layers(...BANDS), new Layers(...MARKS)];
  const middle = (line) => 3 + pitch * (line + 0.5);
  bars.classList.toggle("dense", !named);
  bars.classList.toggle("zoomed", size.zoom > 2);
  // Each run of rows on one machine has that machine's downtime.
  const tops = [...rows.keys()].filter((line) => rows[line].machine !== rows[line - 1]?.machine);
  tops.forEach((line, index) => {
    const top = line && 3 + pitch * line;
    addDowntime(bands, rows[line].machine, x, 0, end, top, (tops[index + 1] ? 3 + pitch * tops[index + 1] : height) - top);
    if (line) bands.extend("axis", `M0 ${top}H${width}`);
  });
  bands.extend("finish", `M${x(makespan)} 0V${height}`);
  bands.draw(bars);
  drawAxis(frame, timeTicks(instance, 0, end, width));
  rows.forEach((row, line) => addJob(marks, row, x, end, middle(line), named ? pitch * 0.62 : Math.max(pitch, 2), named ? 4.5 : 2));
  marks.draw(bars);
  rows.forEach((row, line) => {
    if (named) add(frame.names, "text", { class: "name", x: names + 2, y: middle(line) + 4, "text-anchor": "end" }, fitted(rowName(row), names + 1));
    if (pitch >= 1) add(bars, "rect", { class: "row", "data-row": row.place, y: middle(line) - pitch / 2, width, height: pitch });
  });
  return { named: named ? 1 : 0, spots: rows.map((row, line) => ({ left: x(row.start), right: x(row.end), y: middle(line) })) };
}

// A plan with dates is read by day, unless its jobs are too short or too long for that.
function isReadByDay({ instance, makespan, rows }) {
  const days = (makespan * instance.unitMs) / DAY;
  return Boolean(dateOf(instance, makespan)) && days > 0.5 && days <= Math.min(MOST_DAYS, 3 * rows.length);
}

// Lines of {title, origin, rows, note}, each of which shows the times from origin + from to origin + to.
function dayLines({ instance, makespan, rows }) {
  const [length, lines] = [DAY / instance.unitMs, []];
  for (let day = Math.floor(epochOf(instance) / DAY) * DAY; timeOf(instance, day) < makespan; day += DAY) {
    const origin = timeOf(instance, day);
    const own = rows.filter((row) => (row.setupStart ?? row.start) < origin + length && row.end > origin);
    lines.push({ title: shortDay(new Date(day)), origin, rows: own, note: holidayOn(instance, new Date(day)) });
  }
  // Hours in which no job ever runs are left out.
  const used = lines.flatMap(({ origin, rows: own }) => {
    const intervals = own.flatMap((row) => [...piecesOf(row), ...row.setupPieces]);
    return within(intervals, origin, origin + length).flat().map((time) => (24 * (time - origin)) / length);
  });
  const [from, to] = [Math.floor(least(used) + 1e-6), Math.ceil(most(used) - 1e-6)].map((hour) => (hour * length) / 24);
  const marks = (room) => timeTicks(instance, lines[0].origin + from, lines[0].origin + to, room).map(([time, , clock]) => [time - lines[0].origin, "", clock]);
  return { lines, from, to, marks };
}

function periodLines({ instance, makespan, rows }, roomy) {
  const lines = [];
  let longest = 0;
  rows.forEach((row, place) => {
    const empty = row.period - (rows[place - 1]?.period ?? 0) - 1;
    if (empty > 0) lines.push({ title: "", origin: null, rows: [], note: `${counted(empty, "period")} left empty` });
    if (empty >= 0) {
      const [origin, end] = row.machine.periods[row.period];
      const date = instance.start ? ` · ${when(instance, origin)}` : "";
      lines.push({ title: roomy ? `Period ${row.period}${date}` : `${row.period}`, origin, end, rows: [] });
      longest = Math.max(longest, Math.min(end ?? makespan, makespan * 1.3) - origin);
    }
    lines.at(-1).rows.push(row);
  });
  const marks = (room) => timeTicks({}, 0, longest, room).map(([time, , label], index) => [time, index ? "" : `Time into the period${instance.unit ? ` (${instance.unit})` : ""}`, label]);
  return { lines, from: 0, to: longest * 1.04, marks };
}

function machineLines({ instance, makespan, rows, loads }, width) {
  const lines = loads.map(({ machine, jobs }) => ({
    title: clipped(machine.name, Math.floor(width / 35)), origin: 0, machine, note: jobs ? "" : "no jobs",
    rows: rows.filter((row) => row.machine === machine),
  }));
  return { lines, from: 0, to: makespan, marks: (room) => timeTicks(instance, 0, makespan, room) };
}

// Only the lines with one of the rows `found` are drawn, and their other jobs are faded. Returns what `drawByJob` does.
function drawWrapped(size, schedule, found) {
  const [{ instance }, shown] = [schedule, new Set(found)];
  const { lines: all, from, to, marks } = schedule.loads.length ? machineLines(schedule, size.width) : isReadByDay(schedule) ? dayLines(schedule) : periodLines(schedule, size.width > 600);
  const filtered = shown.size < schedule.rows.length;
  const lines = filtered ? all.filter((line) => line.rows.some((row) => shown.has(row))) : all;
  const [pitch, height, named, spots] = [28, 23, new Set(), new Map()];
  const titles = Math.ceil(most(all.map((line) => textWidth(line.title)))) + 6;
  const frame = chartFrame(size, titles, lines.length * pitch + 4, from, to);
  const bands = new Layers(...BANDS);
  const [jobs, besides] = [0, 1].map(() => document.createElementNS(frame.bars.namespaceURI, "g"));
  lines.forEach(({ title, origin, end, rows, note, machine = instance.machines[0] }, index) => {
    const [y, x] = [index * pitch + 4, (time) => frame.x(time - origin)];
    const [first, last] = [origin + from, origin + to];
    add(frame.names, "text", { class: "name", x: titles - 4, y: y + 16, "text-anchor": "end" }, title);
    if (note) add(jobs, "text", { x: MARGIN + 6, y: y + 16 }, note);
    if (origin === null) return;
    bands.box("slot", x(first), x(Math.min(last, end ?? last)), y, height);
    if (first < 0) bands.box("off", x(first), x(Math.min(0, last)), y, height);
    // After a period, only the break that ends it belongs to its line.
    const breakEnd = end ? most([end, ...[...machine.timeOff, ...machine.maintenance].filter(([a]) => a === end).map(([, b]) => b)]) : last;
    addDowntime(bands, machine, x, first, Math.min(last, breakEnd), y, height);
    // A job that was looked for is named beside its bar if need be, where no other such job is in the way.
    const sought = filtered ? rows.filter((row) => shown.has(row)) : [];
    const nameBeside = (row, [a, b]) => {
      const [width, next] = [textWidth(row.id), sought[sought.indexOf(row) + 1]];
      const after = x(b) + 4 + width < (next ? x(next.start) : frame.width);
      if (!after && (sought[0] !== row || x(a) < width + 4)) return;
      add(besides, "text", { class: "name beside", x: after ? x(b) + 3 : x(a) - 3 - width, y: y + 16 }, row.id);
      named.add(row);
    };
    for (const row of rows) {
      const group = add(jobs, "g", { "data-row": row.place, class: shown.has(row) ? "" : "faded" });
      const box = (kind, [a, b], inset = 0) => add(group, "rect", { class: kind, x: x(a), y: y + inset, width: Math.max(x(b) - x(a), 1), height: height - 2 * inset, rx: 2 });
      for (const piece of within(row.setupPieces, first, last)) box("setup", piece, 6);
      for (const [a, b] of within(row.pauses, first, last)) add(group, "path", { class: "pause", d: `M${x(a)} ${y + height / 2}H${x(b)}` });
      for (const piece of within(piecesOf(row), first, last)) {
        box(row.kind, piece);
        const [room, both] = [x(piece[1]) - x(piece[0]), `${row.id} · ${timing(instance, row)}`];
        const label = textWidth(both) < room - 12 ? both : fitted(row.id, room - 3);
        const ink = { punctual: "on-dark", late: "on-stripes", early: "" }[row.kind];
        if (!spots.has(row)) spots.set(row, { left: x(piece[0]), right: x(piece[1]), y: y + height / 2 });
        if (row.status && piece[0] === row.start) add(group, "path", { class: "fixed", d: `M${x(row.start)} ${y - 1}v${height + 2}` });
        if (label.startsWith(row.id) && shown.has(row)) named.add(row);
        if (!label.startsWith(row.id) && sought.includes(row)) nameBeside(row, piece);
        else if (label && shown.has(row)) add(group, "text", { class: `name ${ink}`, x: x(piece[0]) + room / 2, y: y + 16, "text-anchor": "middle" }, label);
      }
    }
  });
  bands.draw(frame.bars);
  drawAxis(frame, marks(frame.width));
  frame.bars.append(jobs, besides);
  return { named: shown.size ? named.size / shown.size : 1, spots: found.map((row) => spots.get(row)).filter(Boolean) };
}
