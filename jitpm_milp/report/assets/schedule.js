// A point's jobs with their times and costs, added up in whole numbers.

function quotient(whole, by) {
  return whole % by === 0n ? Number(whole / by) : Number(whole) / Number(by);
}

const NO_BREAKS = [0, null, null, [], false, false, 0, []];

// The users' texts of each job, made fit to show and to search, once for each instance.
function prepareTexts(instance) {
  const replacements = new Map(instance.shown);
  const shown = (text) => replacements.get(text) ?? text;
  instance.shownHeadings = instance.headings.map(shown);
  for (const machine of instance.machines) machine.name = shown(machine.id);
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
  // Only a plant has loads. Its jobs come machine by machine.
  const loads = point.loads.map(([jobs, late, processing, setups, percent, end], index) => ({ machine: instance.machines[index], jobs, late, processing, setups, percent, end }));
  const machines = loads.flatMap(({ machine, jobs }) => Array(jobs).fill(machine));
  const rows = point.order.map((job, place) => {
    const [length, due, alpha, beta] = instance.jobs[job].map(BigInt);
    const [delay, pausedFor = 0n] = [point.delays[place]].flat().map(BigInt);
    const start = quotient(clock + delay, times);
    clock += delay + length + pausedFor;
    const [early, late] = [due > clock ? due - clock : 0n, clock > due ? clock - due : 0n];
    earlyCost += alpha * early;
    lateCost += beta * late;
    const [setupTime, setupStart, setupEnd, setupPauses, isSetUp, carriedOver, paused, pauses] = point.breaks[place] ?? NO_BREAKS;
    const machine = machines[place] ?? instance.machines[0];
    const isFirst = !place || machines[place] !== machines[place - 1];
    const familyBefore = isFirst ? machine.initialFamily : instance.labels[point.order[place - 1]].family;
    const [release, deadline] = instance.limits[job] ?? [0, null];
    const old = previous?.[job] && { start: previous[job][0], end: previous[job][1], late: previous[job][2], machine: previous[job][3] };
    const [status, since] = instance.fixings[job] ?? ["", null];
    return {
      ...instance.labels[job],
      job, place, machine, isFirst, start, release, deadline, old, status, since,
      setupTime, setupStart, setupEnd, carriedOver, paused, pauses,
      setupFrom: isSetUp ? familyBefore : "",
      setupPieces: setupTime ? piecesBetween(setupStart, setupEnd, setupPauses) : [],
      period: point.periods[place],
      kind: early ? "early" : late ? "late" : "punctual",
      end: quotient(clock, times),
      due: quotient(due, times),
      early: quotient(early, times),
      late: quotient(late, times),
      cost: quotient(alpha * early + beta * late, costs),
      // A job that is running began before time 0, and only its rest is in the schedule.
      moved: old && status !== "running" ? start - old.start : 0,
    };
  });
  return {
    instance, rows, loads,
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
