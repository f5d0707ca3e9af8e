// A point's jobs with their times and costs, added up in whole numbers.

function quotient(whole, by) {
  return whole % by === 0n ? Number(whole / by) : Number(whole) / Number(by);
}

const NO_BREAKS = [0, null, null, 0, 0, false, []];

// The users' texts of each job, made fit to show and to search, once for each instance.
function prepareTexts(instance) {
  const replacements = new Map(instance.shown);
  const shown = (text) => replacements.get(text) ?? text;
  instance.shownHeadings = instance.headings.map(shown);
  instance.labels = instance.texts.map((texts) => {
    const [id, family, ...details] = texts.map(shown);
    return { id, family, details, searched: searchable([id, family, ...details].join("\n")) };
  });
}

const searchable = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function scheduleOf({ instance, previous }, point) {
  const times = BigInt(instance.timeScale);
  const costs = times * BigInt(instance.weightScale);
  let [clock, earlyCost, lateCost] = [0n, 0n, 0n];
  const rows = point.order.map((job, place) => {
    const [length, due, alpha, beta] = instance.jobs[job].map(BigInt);
    const [delay, pausedFor = 0n] = [point.delays[place]].flat().map(BigInt);
    const start = quotient(clock + delay, times);
    clock += delay + length + pausedFor;
    const [early, late] = [due > clock ? due - clock : 0n, clock > due ? clock - due : 0n];
    earlyCost += alpha * early;
    lateCost += beta * late;
    const [setupTime, setupStart, setupEnd, paused, downtime, maintained, pauses] = point.breaks[place] ?? NO_BREAKS;
    // The dates and the family that hold a fixed job in its place are not those of its order.
    const ownFamily = previous?.[job]?.[3];
    const fixed = ownFamily !== undefined;
    const [release, deadline] = (!fixed && instance.windows[job]) || [0, null];
    const old = previous?.[job] && { start: previous[job][0], end: previous[job][1], late: previous[job][2] };
    return {
      ...instance.labels[job],
      ...(fixed && { family: ownFamily }),
      job, place, start, release, deadline, old, fixed,
      setupTime, setupStart, setupEnd, paused, downtime, maintained, pauses,
      setupPieces: setupTime ? piecesBetween(setupStart, setupEnd, instance.timeOff.filter(([a, b]) => a > setupStart && b < setupEnd)) : [],
      period: point.periods[place],
      kind: early ? "early" : late ? "late" : "punctual",
      end: quotient(clock, times),
      due: quotient(due, times),
      early: quotient(early, times),
      late: quotient(late, times),
      cost: quotient(alpha * early + beta * late, costs),
      // A job that was running began before time 0, and only its rest is in the schedule.
      moved: old && old.start >= 0 ? start - old.start : 0,
    };
  });
  return {
    instance, rows,
    replanned: Boolean(previous),
    makespan: point.makespan,
    cost: point.cost,
    earlyCost: quotient(earlyCost, costs),
    lateCost: quotient(lateCost, costs),
  };
}

// The intervals that are left of the time from `start` to `end` by the `pauses` within it.
function piecesBetween(start, end, pauses) {
  const edges = [start, ...pauses.flat(), end];
  return Array.from({ length: edges.length / 2 }, (_, index) => edges.slice(2 * index, 2 * index + 2));
}

const piecesOf = (row) => piecesBetween(row.start, row.end, row.pauses);

// The same text as `jitpm report --schedule floor.csv` writes.
function scheduleCsv({ instance, rows }, number) {
  const quoted = new Map(instance.quoted);
  const dated = (format, ...times) => (instance.start ? times.map((time) => dateOf(instance, time)).map((date) => date && format(date)) : []);
  const lines = rows.map((row) => {
    const [id, family, ...details] = instance.texts[row.job].map((text) => quoted.get(text) ?? text);
    const rules = [family, ...(instance.windows[row.job] ?? []), row.setupTime, row.setupStart, row.setupEnd, row.paused, row.downtime, row.maintained];
    return [
      number, id, row.period, row.start, row.end, row.due, row.early, row.late, row.cost,
      ...dated(isoText, row.start, row.end), ...(instance.windows.length ? rules : []), ...dated(weekday, row.start), ...details,
    ].join(",");
  });
  // The mark in front tells Excel that this is UTF-8.
  return `\ufeff${[instance.csvHeader, ...lines].join("\n")}\n`;
}
