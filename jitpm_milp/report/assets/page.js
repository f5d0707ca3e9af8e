// What is picked, and everything that shows it.

const { series, opening } = JSON.parse(byId("data").textContent);
const state = { index: series.findIndex((entry) => entry.points.length), place: 0, byPeriod: false };
let front, schedule, pending;

function pick(index, place) {
  const entry = series[index];
  Object.assign(state, { index, place: Math.min(Math.max(place, 0), entry.points.length - 1) });
  schedule = scheduleOf(entry.instance, entry.points[state.place]);
  front.highlight(entry, state.place);
  showFigures(entry, entry.points[state.place]);
  showControls(entry);
  showGantt();
  // Laying out a long table takes longer than all the rest, so it waits while the user steps on.
  clearTimeout(pending);
  if (schedule.rows.length <= MOST_NAMED_ROWS || !byId("jobs").tBodies[0].rows.length) showJobs();
  else pending = setTimeout(showJobs, 150);
}

function choose(index, place) {
  pick(index, place);
  // The address then opens on this point. Browsers refuse this when it comes too often.
  try {
    history.replaceState(null, "", `#point=${state.place + 1}${state.index ? `&result=${state.index + 1}` : ""}`);
  } catch {}
}

function showFigures(entry, point) {
  const tag = (kind, text) => add(byId("tags"), "span", { class: `badge ${kind}` }, text);
  const bound = point.proven || point.bound === null ? [] : [`No schedule that ends by then costs less than ${figure(point.bound)}.`];
  byId("point-name").textContent = `Point ${state.place + 1} of ${entry.points.length}`;
  byId("tags").replaceChildren();
  tag(point.proven ? "proven" : "", point.proven ? "✓ Proven" : "Not proven");
  if (state.place === entry.knee && entry.points.length > 2) tag("suggested", "★ Suggested compromise");
  byId("makespan").textContent = span(entry.instance, point.makespan);
  byId("cost").textContent = figure(point.cost);
  document.querySelector(".figures").classList.toggle("long", ["makespan", "cost"].some((id) => byId(id).textContent.length > 9));
  byId("ends").textContent = `${point.ends ? `ends ${point.ends}\n` : ""}in period ${figure(point.periods.at(-1))}`;
  byId("cost-parts").textContent = `earliness ${figure(schedule.earlyCost)}\nlateness ${figure(schedule.lateCost)}`;
  byId("words").replaceChildren();
  for (const sentence of [...point.words, ...bound]) add(byId("words"), "li", {}, sentence);
}

function showControls(entry) {
  const count = entry.points.length;
  byId("series").selectedIndex = state.index;
  Object.assign(byId("slider"), { max: count, value: state.place + 1, hidden: count < 3 });
  byId("sooner").disabled = state.place === 0;
  byId("cheaper").disabled = state.place === count - 1;
  byId("suggested").hidden = count < 3;
}

function showGantt() {
  const count = (kind) => figure(schedule.rows.filter((row) => row.kind === kind).length);
  const unnamed = !state.byPeriod && schedule.rows.length > MOST_NAMED_ROWS ? " The view by period has their names." : "";
  byId("counts").textContent = `${counted(schedule.rows.length, "job")}: ${count("early")} early, ${count("punctual")} on time, ${count("late")} late.${unnamed}`;
  byId("by-job").setAttribute("aria-pressed", !state.byPeriod);
  byId("by-period").setAttribute("aria-pressed", state.byPeriod);
  for (const key of document.querySelectorAll(".by-job")) key.hidden = state.byPeriod;
  (state.byPeriod ? drawByPeriod : drawByJob)(byId("gantt"), schedule, series[state.index].points.at(-1).makespan);
}

function showJobs() {
  const { instance, rows } = schedule;
  const [body, date] = [document.createElement("tbody"), instance.start ? "date" : ""];
  for (const row of rows) {
    const line = add(body, "tr", row.opens ? { class: "opens" } : {});
    const cells = [
      ["text", row.id], ["", figure(row.period)], [date, when(instance, row.start)], ["wide", when(instance, row.end)],
      ["wide", when(instance, row.due)], [row.kind, timing(instance, row)], ["", figure(row.cost)],
    ];
    for (const [kind, text] of cells) add(line, "td", { class: kind }, text);
  }
  byId("jobs").tBodies[0].replaceWith(body);
  byId("total").textContent = byId("cost").textContent;
}

function pointTip(event) {
  const { index, place, distance } = front.nearest(event, state.index);
  const [entry, point] = [series[index], series[index].points[place]];
  const name = `${series.length > 1 ? `${entry.label}, point` : "Point"} ${place + 1}${point.proven ? "" : " (not proven)"}`;
  return distance < 40 ? `${name}\nmakespan ${span(entry.instance, point.makespan)}, cost ${figure(point.cost)}` : "";
}

function jobTip(event) {
  const [row, { instance }] = [schedule.rows[event.target.closest("[data-row]")?.dataset.row], schedule];
  if (!row) return "";
  const times = `${when(instance, row.start)} to ${when(instance, row.end)}\ndue ${when(instance, row.due)}`;
  return `${row.id}, period ${row.period}\n${times}\n${timing(instance, row)}, cost ${figure(row.cost)}`;
}

function download() {
  const href = URL.createObjectURL(new Blob([scheduleCsv(schedule, state.place + 1)], { type: "text/csv" }));
  const name = `${schedule.instance.name.slice(0, 80) || "schedule"}-point-${state.place + 1}.csv`;
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function switchResult(index) {
  const gaps = series[index].points.map((point) => Math.abs(point.makespan - schedule.makespan));
  if (gaps.length) choose(index, gaps.indexOf(least(gaps)));
}

function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("input, select")) return;
  // Keys that also scroll the page only act while the front has the focus.
  const own = event.target === byId("front") ? { ArrowUp: -1, ArrowDown: 1, Home: -Infinity, End: Infinity } : {};
  const step = { ArrowLeft: -1, ArrowRight: 1, ...own }[event.key];
  if (!step) return;
  event.preventDefault();
  choose(state.index, state.place + step * (event.shiftKey ? 10 : 1));
}

function listen() {
  const view = (byPeriod) => () => { state.byPeriod = byPeriod; showGantt(); };
  const clicks = {
    front: (event) => { const { index, place } = front.nearest(event, state.index); choose(index, place); },
    gantt: (event) => showTip(event, jobTip(event)),
    sooner: () => choose(state.index, state.place - 1),
    cheaper: () => choose(state.index, state.place + 1),
    suggested: () => choose(state.index, series[state.index].knee),
    "by-job": view(false), "by-period": view(true), download, print: () => print(),
  };
  for (const id in clicks) byId(id).addEventListener("click", clicks[id]);
  for (const [id, tip] of [["front", pointTip], ["gantt", jobTip]]) {
    byId(id).addEventListener("pointermove", (event) => event.pointerType === "mouse" && showTip(event, tip(event)));
    byId(id).addEventListener("pointerleave", () => showTip());
  }
  byId("slider").addEventListener("input", (event) => choose(state.index, event.target.value - 1));
  byId("series").addEventListener("change", (event) => switchResult(event.target.selectedIndex));
  addEventListener("keydown", onKey);
  addEventListener("scroll", () => showTip());
  addEventListener("beforeprint", showJobs);
  addEventListener("hashchange", openAddress);
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width === innerWidth || !byId("front").clientWidth) return;
    width = innerWidth;
    front = drawFront(byId("front"), series);
    pick(state.index, state.place);
  });
}

function openAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const index = series[asked.get("result") - 1]?.points.length ? asked.get("result") - 1 : series.findIndex((entry) => entry.points.length);
  const place = asked.get("point") - 1;
  pick(index, series[index].points[place] ? place : opening ?? series[index].knee);
}

if (state.index >= 0) {
  front = drawFront(byId("front"), series);
  drawFrontLegend(byId("front-legend"), series);
  openAddress();
  listen();
}
