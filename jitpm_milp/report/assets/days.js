// What the floor does, in order and day by day: set-ups, jobs, the rest of either, and maintenance.

// Work that takes more days than this is listed on its first and last day only, or the page would hang.
const MOST_DAYS_OF_WORK = 100;
// Between two jobs. A long wait on a periodic calendar has a maintenance for every period.
const MOST_STOPS = 5;

// The `pieces` of one job or set-up as a part for each day: {from, to, before, next}. Without dates it is one part.
function partsByDay(instance, pieces) {
  const [start, end] = [pieces[0][0], pieces.at(-1)[1]];
  if (!dateOf(instance, start) || !dateOf(instance, end)) return [{ from: start, to: end }];
  // Work that ends at midnight has no part in the day that then begins.
  const days = pieces.map(([from, to]) => [dateOf(instance, from), Math.max(dateOf(instance, to) - 1, dateOf(instance, from))].map((moment) => Math.floor(moment / DAY)));
  const parts = new Map();
  const note = (day, [from, to]) => {
    const [opens, closes] = [timeOf(instance, day * DAY), timeOf(instance, (day + 1) * DAY)];
    parts.set(day, { from: parts.get(day)?.from ?? Math.max(from, opens), to: Math.min(to, closes) });
  };
  const abridged = days.reduce((sum, [first, last]) => sum + last - first, 0) > MOST_DAYS_OF_WORK;
  days.forEach(([first, last], index) => {
    for (let day = first; day <= last; day = abridged && day < last ? last : day + 1) note(day, pieces[index]);
  });
  const all = [...parts.values()];
  return all.map((part, index) => ({ ...part, abridged, before: all[index - 1], next: all[index + 1] }));
}

// Tasks of {kind, row, from, to} for `rows`. Only a machine's whole list has the maintenance between them.
function* tasksOf({ instance, makespan, rows: all }, rows) {
  // Under the paper's model maintenance follows every period, and needs no line.
  const machines = new Set(rows.map((row) => row.machine));
  const whole = all.filter((row) => machines.has(row.machine));
  const planned = whole.every((row, place) => row === rows[place]) && instance.limits.length;
  let stops = [];
  for (const row of rows) {
    if (planned && row.isFirst) stops = row.machine.maintenance.filter(([from]) => from < makespan).reverse();
    const due = [];
    while (stops.length && stops.at(-1)[0] <= row.start) due.push(stops.pop());
    for (const [from, to] of due.slice(-MOST_STOPS)) yield { kind: "stop", row, from, to };
    if (row.setupTime) for (const part of partsByDay(instance, row.setupPieces)) yield { kind: "setup", row, ...part };
    for (const part of partsByDay(instance, piecesOf(row))) yield { kind: "job", row, ...part };
  }
}
