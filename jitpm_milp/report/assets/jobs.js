// The list of jobs. With dates it is grouped by day, and on paper it is the dispatch list.

const MOST_LISTED_LINES = 2000;
const DETAIL_COLUMNS = 3;

// The list names the day of each line, so on the day of `near` the weekday is enough.
function whenNear(instance, time, near) {
  const [date, start] = [dateOf(instance, time), dateOf(instance, near)];
  const text = when(instance, time);
  return date && start && longDay(date) === longDay(start) ? text.replace(/ .* /, " ") : text;
}

// Each column has a heading, a class, and a function to its text from a row and the time at which its line begins.
function jobColumns({ instance, rows }) {
  return [
    ["Job", "text id", (row) => row.id],
    ...instance.shownHeadings.slice(0, DETAIL_COLUMNS).map((heading, index) => [heading, "text", (row) => row.details[index]]),
    rows.some((row) => row.family) && ["Family", "text", (row) => row.family],
    !instance.start && ["Period", "", (row) => figure(row.period)],
    ["Start", "date", (row, from) => whenNear(instance, from, from)],
    ["End", "date", (row, from) => whenNear(instance, row.end, from)],
    ["Due", "date", (row) => when(instance, row.due)],
    ["Early or late", "timing", (row) => timing(instance, row)],
    ["Cost", "cost", (row) => money(instance, row.cost)],
  ].filter(Boolean);
}

// What only some jobs have, for a line below the job.
function jobNotes({ instance }, row, allDetails) {
  const details = row.details.map((text, index) => text && `${instance.shownHeadings[index]}: ${text}`);
  return [
    row.since === null ? row.status : `running since ${when(instance, row.since)}`,
    !row.setupTime && setupText(instance, row),
    row.paused && `pauses for ${duration(instance, row.paused)}`,
    row.release && `released ${when(instance, row.release)}`,
    row.deadline !== null && `deadline ${when(instance, row.deadline)}`,
    ...(allDetails ? details.slice(DETAIL_COLUMNS) : []),
  ].filter(Boolean);
}

function changeNote({ instance, replanned }, row) {
  return replanned ? changeText(instance, row) + (row.moved ? ` (was ${when(instance, row.old.start)})` : "") : "";
}

// What becomes of work that the day does not finish.
function overnightNote(instance, { from, to, next, abridged }) {
  if (!next) return "";
  if (abridged) return `goes on through the days until ${when(instance, next.to)}`;
  return next.from === to ? "goes on past midnight" : `stops ${whenNear(instance, to, from)}, goes on ${when(instance, next.from)}`;
}

function addCell(line, kind, heading, text) {
  add(line, "td", { class: /\S{21}/.test(text) ? `${kind} long` : text.length <= 16 ? `${kind} short` : kind, "data-label": heading }, text);
}

// The box to tick is on the day on which the work ends.
const addBox = (line, task) => add(line, "td", { class: task.next ? "done unfinished" : "done" });

function addJobLine(body, schedule, columns, task, allDetails) {
  const [{ instance }, { row, before }] = [schedule, task];
  const line = add(body, "tr", { class: `work ${before ? "continued" : "job"} ${row.kind}-job` });
  for (const [heading, kind, textOf] of columns) addCell(line, kind, heading, before && kind === "cost" ? "" : textOf(row, task.from));
  addBox(line, task);
  const started = row.status === "running" ? row.since : row.start;
  const lead = before ? `continued${started === null ? "" : `, started ${when(instance, started)}`}` : changeNote(schedule, row);
  const notes = [overnightNote(instance, task), ...(before ? [] : jobNotes(schedule, row, allDetails))].filter(Boolean);
  if (!lead && !notes.length) return;
  const cell = add(add(body, "tr", { class: "more" }), "td", { colspan: columns.length + 1 });
  if (lead) add(cell, "strong", {}, lead);
  cell.append([...(lead ? [""] : []), ...notes].join(" · "));
}

function addSetupLine(body, { instance }, columns, task) {
  const { row, from, to, before, next } = task;
  const line = add(body, "tr", { class: "work changeover" });
  const start = columns.findIndex(([, kind]) => kind === "date");
  add(line, "td", { class: "text what", colspan: start }, `Set-up for ${row.id}${before ? ", continued" : ""}: ${setupText(instance, row)}`);
  addCell(line, "date", "Start", whenNear(instance, from, from));
  addCell(line, "date", "End", whenNear(instance, row.setupEnd, from));
  const length = `takes ${workingTime(instance, row.setupTime)}${before || next ? " in all" : ""}`;
  add(line, "td", { class: "text length", colspan: 2 }, [length, overnightNote(instance, task)].filter(Boolean).join(", "));
  add(line, "td", { class: "cost" });
  addBox(line, task);
}

// Lists what the filters have `found`, up to about `limit` lines. Returns whether that is all of it.
function drawJobs(table, schedule, found, limit, allDetails) {
  const [{ instance }, { rows, exact, absent }] = [schedule, found];
  const [columns, whole, parts] = [jobColumns(schedule), rows.length === schedule.rows.length, document.createDocumentFragment()];
  const across = (body, kind, tag, text) => add(add(body, "tr", { class: kind }), tag, { colspan: columns.length + 1 }, text);
  const head = add(add(parts, "thead"), "tr");
  for (const [heading, kind] of [...columns, ["Done", "done"]]) add(head, "th", { class: kind, scope: "col" }, heading);
  const listAbsent = () => {
    const body = add(parts, "tbody");
    across(body, "day", "th", "Not in this plan");
    for (const [id, reason] of absent.slice(0, limit)) across(body, "absent", "td", `${id}: ${reason}`);
  };
  if (found.absentFirst) listAbsent();
  let [body, group, last, lines, listed] = [null, null, null, 0, 0];
  let machine = null;
  for (const task of tasksOf(schedule, rows)) {
    if (task.row !== last) {
      if (lines >= limit) break;
      if (last === exact) {
        across(add(parts, "tbody"), "others", "th", "Other matches");
        group = machine = null;
      }
      if (schedule.loads.length && task.row.machine !== machine) {
        // On paper, each machine's whole list starts a sheet.
        const heading = across(add(parts, "tbody", { class: machine && task.row.isFirst ? "sheet" : "" }), "machine", "th", task.row.machine.name);
        machine = task.row.machine;
        group = null;
        add(heading, "small", {}, loadText(schedule, machine));
      }
      [last, listed] = [task.row, listed + 1];
    }
    const day = dateOf(instance, task.from) && longDay(dateOf(instance, task.from));
    if ((day || task.row.period) !== group) {
      [body, group] = [add(parts, "tbody"), day || task.row.period];
      if (day) across(body, "day", "th", day);
    }
    if (task.kind === "stop") across(body, "stop", "td", `Maintenance from ${when(instance, task.from)} to ${whenNear(instance, task.to, task.from)}`);
    else (task.kind === "job" ? addJobLine : addSetupLine)(body, schedule, columns, task, allDetails);
    lines++;
  }
  if (absent.length && !found.absentFirst) listAbsent();
  if (!rows.length && !absent.length) across(add(parts, "tbody"), "stop", "td", "No job matches.");
  const cost = whole ? schedule.cost : rows.reduce((sum, row) => sum + row.cost, 0);
  const count = whole ? counted(rows.length, "job") : `${figure(rows.length)} of ${counted(schedule.rows.length, "job")}`;
  const cut = listed < rows.length ? `, of which the first ${figure(listed)} are listed` : "";
  if (rows.length) across(add(parts, "tfoot"), "total", "td", `Total for ${count}${cut}: ${money(instance, cost)}`);
  table.replaceChildren(parts);
  return listed === rows.length;
}
