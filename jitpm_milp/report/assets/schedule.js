// A point's jobs with their times and costs, added up in whole numbers.

function quotient(whole, by) {
  return whole % by === 0n ? Number(whole / by) : Number(whole) / Number(by);
}

function scheduleOf(instance, point) {
  const [times, cycle] = [BigInt(instance.timeScale), BigInt(instance.cycle)];
  const costs = times * BigInt(instance.weightScale);
  let [clock, earlyCost, lateCost] = [0n, 0n, 0n];
  const rows = point.order.map((job, place) => {
    const [length, due, alpha, beta] = instance.jobs[job].map(BigInt);
    const period = point.periods[place];
    const opens = period !== point.periods[place - 1];
    clock = (opens ? BigInt(period - 1) * cycle : clock) + length;
    const [early, late] = [due > clock ? due - clock : 0n, clock > due ? clock - due : 0n];
    earlyCost += alpha * early;
    lateCost += beta * late;
    return {
      job, period, opens,
      id: instance.ids[job],
      kind: early ? "early" : late ? "late" : "punctual",
      start: quotient(clock - length, times),
      end: quotient(clock, times),
      due: quotient(due, times),
      early: quotient(early, times),
      late: quotient(late, times),
      cost: quotient(alpha * early + beta * late, costs),
    };
  });
  return {
    instance, rows,
    makespan: point.makespan,
    length: quotient(BigInt(instance.length), times),
    cycle: quotient(cycle, times),
    earlyCost: quotient(earlyCost, costs),
    lateCost: quotient(lateCost, costs),
  };
}

// Dates are handled as UTC, so that the reader's own time zone shifts nothing.
const epochOf = (instance) => Date.parse(`${instance.start}Z`);

function dateText(instance, time) {
  const date = new Date(Math.round(epochOf(instance) + time * instance.unitMs));
  if (!(date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999)) return "";
  return date.toISOString().replace("T", " ").replace(/(:00)?\.000Z$|Z$/, "");
}

const when = (instance, time) => (instance.start && dateText(instance, time)) || figure(time);

const SHORT_UNITS = { milliseconds: " ms", seconds: " s", minutes: " min", hours: " h", days: " d", weeks: " wk" };
const span = (instance, time) => figure(time) + (SHORT_UNITS[instance.unit] ?? "");

function timing(instance, row) {
  return row.kind === "punctual" ? "on time" : `${span(instance, row.early || row.late)} ${row.kind}`;
}

function scheduleCsv({ instance, rows }, number) {
  const dated = (...cells) => (instance.start ? cells : []);
  const header = ["point,job,period,start,end,due_date,earliness,tardiness,job_cost", ...dated("start_date,end_date")];
  const lines = rows.map((row) => [
    number, instance.cells[row.job], row.period, row.start, row.end, row.due, row.early, row.late, row.cost,
    ...dated(dateText(instance, row.start), dateText(instance, row.end)),
  ]);
  // The mark in front tells Excel that this is UTF-8.
  return `\ufeff${[header, ...lines].map((line) => line.join(",")).join("\n")}\n`;
}
