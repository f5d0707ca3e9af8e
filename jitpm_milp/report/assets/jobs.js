// The list of jobs. With dates it is grouped by day, and on paper it is the dispatch list.

const MOST_LISTED_ROWS = 1000;
const DETAIL_COLUMNS = 3;

// The list names the day of each start, so on that day the weekday is enough.
function whenNear(instance, time, row) {
  const [date, start] = [dateOf(instance, time), dateOf(instance, row.start)];
  const text = when(instance, time);
  return date && start && longDay(date) === longDay(start) ? text.replace(/ .* /, " ") : text;
}

// Each column has a heading, a class, and a function from a row to its text.
function jobColumns({ instance, rows }) {
  return [
    ["Job", "text id", (row) => row.id],
    ...instance.shownHeadings.slice(0, DETAIL_COLUMNS).map((heading, index) => [heading, "text", (row) => row.details[index]]),
    rows.some((row) => row.family) && ["Family", "text", (row) => row.family],
    !instance.start && ["Period", "", (row) => figure(row.period)],
    ["Start", "date", (row) => whenNear(instance, row.start, row)],
    ["End", "date", (row) => whenNear(instance, row.end, row)],
    ["Due", "date", (row) => when(instance, row.due)],
    ["Early or late", "timing", (row) => timing(instance, row)],
    ["Cost", "cost", (row) => money(instance, row.cost)],
  ].filter(Boolean);
}

// What only some jobs have, for a line below the job.
function jobNotes({ instance }, row, allDetails) {
  const details = row.details.map((text, index) => text && `${instance.shownHeadings[index]}: ${text}`);
  return [
    row.fixed && (row.old.start < 0 ? `running since ${when(instance, row.old.start)}` : "frozen"),
    row.setupTime && `set-up of ${duration(instance, row.setupTime)} from ${whenNear(instance, row.setupStart, row)}`,
    row.paused && `pauses for ${duration(instance, row.paused)}`,
    row.release && `released ${when(instance, row.release)}`,
    row.deadline !== null && `deadline ${when(instance, row.deadline)}`,
    ...(allDetails ? details.slice(DETAIL_COLUMNS) : []),
  ].filter(Boolean);
}

function changeNote({ instance, replanned }, row) {
  return replanned ? changeText(instance, row) + (row.moved ? ` (was ${when(instance, row.old.start)})` : "") : "";
}

function addJobRow(body, schedule, columns, row, allDetails) {
  const line = add(body, "tr", { class: `job ${row.kind}-job` });
  for (const [heading, kind, textOf] of columns) {
    const text = textOf(row);
    add(line, "td", { class: /\S{21}/.test(text) ? `${kind} long` : text.length <= 16 ? `${kind} short` : kind, "data-label": heading }, text);
  }
  add(line, "td", { class: "done" });
  const [change, notes] = [changeNote(schedule, row), jobNotes(schedule, row, allDetails)];
  if (!change && !notes.length) return;
  const cell = add(add(body, "tr", { class: "more" }), "td", { colspan: columns.length + 1 });
  if (change) add(cell, "strong", {}, change);
  cell.append([...(change ? [""] : []), ...notes].join(" · "));
}

// Lists `rows`, those of the schedule that pass the filter, but no more than `limit` of them.
function drawJobs(table, schedule, rows, limit, allDetails) {
  const { instance } = schedule;
  const [columns, whole, parts] = [jobColumns(schedule), rows.length === schedule.rows.length, document.createDocumentFragment()];
  const across = (body, kind, tag, text) => add(add(body, "tr", { class: kind }), tag, { colspan: columns.length + 1 }, text);
  const head = add(add(parts, "thead"), "tr");
  for (const [heading, kind] of [...columns, ["Done", "done"]]) add(head, "th", { class: kind, scope: "col" }, heading);
  const dayOf = (time) => dateOf(instance, time) && longDay(dateOf(instance, time));
  let [body, current] = [null, null];
  const groupAt = (time, period) => {
    const day = dayOf(time);
    if ((day || period) !== current) {
      [body, current] = [add(parts, "tbody"), day || period];
      if (day) across(body, "day", "th", day);
    }
    return body;
  };
  // The floor must know of planned maintenance. Under the paper's model it follows every period.
  const stops = whole && instance.windows.length ? instance.maintenance.filter(([from]) => from < schedule.makespan).reverse() : [];
  for (const row of rows.slice(0, limit)) {
    const due = [];
    while (stops.length && stops.at(-1)[0] <= row.start) due.push(stops.pop());
    for (const [from, to] of due.slice(-5)) across(groupAt(from, row.period), "stop", "td", `Maintenance from ${when(instance, from)} to ${whenNear(instance, to, { start: from })}`);
    addJobRow(groupAt(row.start, row.period), schedule, columns, row, allDetails);
  }
  if (!rows.length) across(add(parts, "tbody"), "stop", "td", "No job matches.");
  const cost = whole ? schedule.cost : rows.reduce((sum, row) => sum + row.cost, 0);
  const count = whole ? counted(rows.length, "job") : `${figure(rows.length)} of ${counted(schedule.rows.length, "job")}`;
  const cut = rows.length > limit ? `, of which the first ${figure(limit)} are listed` : "";
  across(add(parts, "tfoot"), "total", "td", `Total for ${count}${cut}: ${money(instance, cost)}`);
  table.replaceChildren(parts);
}
