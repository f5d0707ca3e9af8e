// One schedule as a CSV file for people. Those that the commands write are for programs.

// Behind an apostrophe if a spreadsheet would run or trim it, as in the other CSV files.
function csvCell(value) {
  if (typeof value !== "string") return `${value}`;
  const safe = /^'*[=+\-@＝＋－＠\s\u200b\u200e\u200f\u2060]|[\s\u200b\u200e\u200f\u2060]$/.test(value) ? `'${value}` : value;
  return /[",;|\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

// Pairs of a heading and a function from a row to its cell. `plan` has those that name the plan.
function csvColumns({ instance, rows, replanned }, plan) {
  const moment = (time) => (time === null ? "" : dateOf(instance, time) ? isoText(dateOf(instance, time)).slice(0, instance.unitMs < HOUR ? 19 : 16) : time);
  const currency = instance.money.prefix.trim();
  const used = ([, cellOf]) => rows.some((row) => cellOf(row) !== "");
  const first = [
    ["Job", (row) => instance.texts[row.job][0]],
    ["Machine", (row) => row.machine.id],
    ["Day", (row) => (dateOf(instance, row.start) ? weekday(dateOf(instance, row.start)) : "")],
    ["Start", (row) => moment(row.start)],
    ["End", (row) => moment(row.end)],
    ["Due", (row) => moment(row.due)],
  ].filter(used);
  const middle = [
    ["Early or late", (row) => timing(instance, row)],
    ...(replanned ? [["Change", (row) => changeText(instance, row)], ["Previous start", (row) => moment(row.old?.start ?? null)]] : []),
    ...[
      ["Fixed", (row) => row.status],
      ["Running since", (row) => moment(row.since)],
      ["Family", (row) => instance.texts[row.job][1]],
      ["Set-up", (row) => setupText(instance, row)],
      ["Set-up start", (row) => moment(row.setupStart)],
      ["Set-up time", (row) => (row.setupTime ? workingTime(instance, row.setupTime) : "")],
      ["Paused", (row) => (row.paused ? duration(instance, row.paused) : "")],
      ["Release", (row) => moment(row.release || null)],
      ["Deadline", (row) => moment(row.deadline)],
      ["Period", (row) => (instance.start ? "" : row.period)],
    ].filter(used),
    [`Cost${currency && ` (${currency})`}`, (row) => Number(row.cost.toFixed(instance.money.places))],
  ];
  const taken = new Set([...first, ...middle, ...plan].map(([heading]) => heading.toLowerCase()));
  const details = instance.headings.map((heading, index) => [`${taken.has(heading.toLowerCase()) ? "Order list: " : ""}${heading}`, (row) => instance.texts[row.job][index + 2]]);
  return [...first, ...details.slice(0, DETAIL_COLUMNS), ...middle, ...details.slice(DETAIL_COLUMNS), ...plan];
}

// `scenario` is empty on the page of one result.
function downloadSchedule(schedule, scenario, number) {
  const columns = csvColumns(schedule, [...(scenario ? [["Scenario", () => scenario]] : []), ["Point", () => number]]);
  const lines = [columns.map(([heading]) => heading), ...schedule.rows.map((row) => columns.map(([, cellOf]) => cellOf(row)))];
  // The mark in front tells Excel that this is UTF-8.
  const text = `\ufeff${lines.map((cells) => cells.map(csvCell).join(",")).join("\n")}\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  const names = new Set([schedule.instance.name || "schedule", scenario].filter(Boolean));
  const download = `${[...names].map((name) => clipped(name, 30)).join("-")}-point-${number}.csv`;
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
