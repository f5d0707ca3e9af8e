// What is picked, and everything that shows it.

const { series, opening } = JSON.parse(byId("data").textContent);
const FILTERS = {
  all: () => true,
  late: (row) => row.late > 0,
  changed: (row) => changeText(schedule.instance, row) !== "",
};
const [FEW_ROWS, MANY_ROWS, MOST_ZOOM, PAPER_WIDTH] = [60, 2000, 32, 680];
const state = { index: series.findIndex((entry) => entry.points.length), place: 0, wrapped: false, zoom: 1, filter: "all", limit: MOST_LISTED_ROWS, printing: false };
let front, schedule, pending;

function pick(index, place) {
  const entry = series[index];
  Object.assign(state, { index, place: Math.min(Math.max(place, 0), entry.points.length - 1) });
  schedule = scheduleOf(entry, entry.points[state.place]);
  if (!schedule.replanned && state.filter === "changed") state.filter = "all";
  front.highlight(entry, state.place);
  showPlans(entry);
  showFigures(entry, entry.points[state.place]);
  showControls(entry);
  showSchedule();
}

function shownRows() {
  const words = searchable(byId("search").value).split(/\s+/);
  return schedule.rows.filter((row) => FILTERS[state.filter](row) && words.every((word) => row.searched.includes(word)));
}

function showSchedule() {
  const count = (kind) => figure(schedule.rows.filter((row) => row.kind === kind).length);
  const [shown, all] = [shownRows().length, schedule.rows.length];
  const reasons = [state.filter !== "all" && state.filter, byId("search").value.trim() && `matching "${byId("search").value.trim()}"`];
  byId("counts").textContent = `${counted(all, "job")}: ${count("early")} early, ${count("punctual")} on time, ${count("late")} late.`;
  byId("filtered").textContent = shown < all ? `Showing ${figure(shown)} of ${counted(all, "job")}: ${reasons.filter(Boolean).join(", ")}.` : "";
  for (const name in FILTERS) byId(`only-${name}`).setAttribute("aria-pressed", state.filter === name);
  byId("only-changed").hidden = !schedule.replanned;
  showGantt();
  // Laying out a long table takes longer than all the rest, so it waits while the user steps on.
  clearTimeout(pending);
  if (shown <= FEW_ROWS || !byId("jobs").rows.length) showJobs();
  else pending = setTimeout(showJobs, 150);
}

function choose(index, place) {
  pick(index, place);
  // The address then opens on this point. Browsers refuse this when it comes too often.
  try {
    history.replaceState(null, "", `#point=${state.place + 1}${state.index ? `&result=${state.index + 1}` : ""}`);
  } catch {}
}

function showPlans(entry) {
  const holder = byId("plans");
  // The buttons stay while the result does, and so keep the focus.
  if (holder.dataset.result !== `${state.index}`) {
    holder.replaceChildren();
    holder.dataset.result = state.index;
    for (const [name, place] of entry.named) {
      const [point, button] = [entry.points[place], add(holder, "button", { "data-plan": name })];
      add(button, "strong", {}, `${name === "suggested" ? "★ " : ""}${name[0].toUpperCase()}${name.slice(1)}`);
      add(button, "span", {}, `ends ${when(entry.instance, point.makespan)}`);
      add(button, "span", {}, `${entry.instance.money.prefix ? "" : "cost "}${money(entry.instance, point.cost)} · ${counted(point.late, "late job")}`);
      button.addEventListener("click", () => choose(state.index, place));
    }
  }
  holder.hidden = entry.points.length < 2;
  entry.named.forEach(([, place], index) => holder.children[index].setAttribute("aria-pressed", place === state.place));
}

function showFigures(entry, point) {
  const { instance } = entry;
  const tag = (kind, text) => add(byId("tags"), "span", { class: `badge ${kind}` }, text);
  const list = (id, sentences) => {
    byId(id).replaceChildren();
    for (const sentence of sentences) add(byId(id), "li", {}, sentence);
  };
  byId("point-name").textContent = `Point ${state.place + 1} of ${entry.points.length}`;
  byId("tags").replaceChildren();
  tag(point.proven ? "proven" : "", point.proven ? "✓ Proven" : "Not proven");
  if (state.place === suggestedOf(entry) && entry.points.length > 2) tag("suggested", "★ Suggested");
  tag(point.late ? "overdue" : "", counted(point.late, "late job"));
  byId("makespan").textContent = span(instance, point.makespan);
  byId("cost").textContent = money(instance, point.cost);
  document.querySelector(".figures").classList.toggle("long", ["makespan", "cost"].some((id) => byId(id).textContent.length > 10));
  byId("ends").textContent = dateOf(instance, point.makespan) ? `ends ${when(instance, point.makespan)}` : `in period ${figure(point.periods.at(-1))}`;
  byId("cost-parts").textContent = `earliness ${money(instance, schedule.earlyCost)}\nlateness ${money(instance, schedule.lateCost)}`;
  list("words", point.words);
  list("change-words", point.changes);
  byId("changes").hidden = !point.changes.length;
}

function showControls(entry) {
  const count = entry.points.length;
  byId("series").selectedIndex = state.index;
  Object.assign(byId("slider"), { max: count, value: state.place + 1, hidden: count < 3 });
  byId("sooner").disabled = state.place === 0;
  byId("cheaper").disabled = state.place === count - 1;
  byId("all-details").parentNode.hidden = entry.instance.headings.length <= DETAIL_COLUMNS;
}

// Returns the share of the jobs whose name the chart shows.
function showGantt() {
  const [rows, { instance }] = [shownRows(), schedule];
  const view = state.printing ? { width: PAPER_WIDTH, zoom: 1 } : { width: byId("gantt").clientWidth, zoom: state.zoom };
  const [scrolled, latest] = [byId("gantt-bars").scrollLeft, series[state.index].points.at(-1).makespan];
  const named = state.wrapped ? drawWrapped(view, schedule, new Set(rows)) : drawByJob(view, schedule, rows, latest);
  byId("gantt-bars").scrollLeft = byId("gantt-axis").scrollLeft = scrolled;
  byId("wrapped").textContent = isReadByDay(schedule) ? "By day" : "By period";
  byId("by-job").setAttribute("aria-pressed", !state.wrapped);
  byId("wrapped").setAttribute("aria-pressed", state.wrapped);
  byId("zoom-out").disabled = state.zoom === 1;
  byId("zoom-in").disabled = state.zoom === MOST_ZOOM;
  for (const key of document.querySelectorAll("[data-key]")) key.hidden = !byId("gantt-bars").querySelector(`.${key.dataset.key}`);
  byId("chart-note").textContent = [
    named < 1 && "Zoom in, search, or change the view to see more names.",
    state.zoom > 1 && !state.printing && `Zoomed ${state.zoom} times: scroll sideways.`,
    instance.downtimeEnd < schedule.makespan && `Time off and maintenance are drawn only up to ${when(instance, instance.downtimeEnd)}.`,
  ].filter(Boolean).join(" ");
  return named;
}

// A small plan opens by job. A large one opens on the shorter chart if that names all its jobs,
// unless they are so many that naming them would take seconds.
function openView() {
  if (schedule.rows.length <= FEW_ROWS || schedule.rows.length > MANY_ROWS) return;
  state.wrapped = true;
  if (schedule.rows.length > MOST_NAMED_ROWS) {
    while (showGantt() < 0.95 && state.zoom < MOST_ZOOM) state.zoom *= 2;
  } else if (showGantt() < 1) {
    state.wrapped = false;
    showGantt();
  }
}

// The time in the middle of the view stays there.
function zoomBy(factor) {
  const bars = byId("gantt-bars");
  const middle = (bars.scrollLeft + bars.clientWidth / 2) / bars.scrollWidth;
  const atStart = bars.scrollLeft === 0;
  state.zoom = Math.min(Math.max(state.zoom * factor, 1), MOST_ZOOM);
  showGantt();
  bars.scrollLeft = atStart ? 0 : middle * bars.scrollWidth - bars.clientWidth / 2;
}

function showJobs() {
  const [rows, limit] = [shownRows(), state.printing ? Infinity : state.limit];
  drawJobs(byId("jobs"), schedule, rows, limit, byId("all-details").checked);
  // With all its columns side by side, the table may be wider than its card.
  const table = byId("jobs");
  table.classList.remove("stacked");
  table.classList.toggle("stacked", !state.printing && table.offsetWidth > table.previousElementSibling.offsetWidth + 1);
  byId("list-all").hidden = rows.length <= limit;
}

function setPrinting(printing) {
  const today = new Date(Date.now() - new Date().getTimezoneOffset() * MINUTE);
  const line = `${document.querySelector("h1").textContent.slice(0, 60)} · point ${state.place + 1} · printed ${longDay(today)}`;
  document.documentElement.style.setProperty("--footer", `"${CSS.escape(line)}"`);
  // A long chart would not fit on a sheet.
  byId("chart").classList.toggle("screen", shownRows().length > FEW_ROWS || (state.wrapped && schedule.rows.length > FEW_ROWS));
  byId("costs")[printing ? "after" : "before"](byId("chart"));
  state.printing = printing;
  showGantt();
  showJobs();
}

function pointTip(event) {
  const { index, place, distance } = front.nearest(event, state.index);
  const [entry, point] = [series[index], series[index].points[place]];
  const name = `${series.length > 1 ? `${entry.label}, point` : "Point"} ${place + 1}${point.proven ? "" : " (not proven)"}`;
  return distance < 40 ? `${name}\nmakespan ${span(entry.instance, point.makespan)}, cost ${money(entry.instance, point.cost)}, ${counted(point.late, "late job")}` : "";
}

function jobTip(event) {
  const row = schedule.rows[event.target.closest("[data-row]")?.dataset.row];
  if (!row) return "";
  const lines = jobColumns(schedule).slice(1).filter(([, , textOf]) => textOf(row)).map(([heading, , textOf]) => `${heading}: ${textOf(row)}`);
  return [row.id, ...lines, ...jobNotes(schedule, row, false), changeNote(schedule, row)].filter(Boolean).join("\n");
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
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("input, select, #gantt *")) return;
  // Keys that also scroll the page only act while the front has the focus.
  const own = event.target === byId("front") ? { ArrowUp: -1, ArrowDown: 1, Home: -Infinity, End: Infinity } : {};
  const step = { ArrowLeft: -1, ArrowRight: 1, ...own }[event.key];
  if (!step) return;
  event.preventDefault();
  choose(state.index, state.place + step * (event.shiftKey ? 10 : 1));
}

function listen() {
  const view = (wrapped) => () => { Object.assign(state, { wrapped, zoom: 1 }); showGantt(); };
  const clicks = {
    front: (event) => { const { index, place } = front.nearest(event, state.index); choose(index, place); },
    gantt: (event) => showTip(event, jobTip(event)),
    sooner: () => choose(state.index, state.place - 1),
    cheaper: () => choose(state.index, state.place + 1),
    "zoom-in": () => zoomBy(2),
    "zoom-out": () => zoomBy(0.5),
    "list-all": () => { state.limit = Infinity; showJobs(); },
    "all-details": showJobs,
    "to-list": () => byId("costs").scrollIntoView(),
    "by-job": view(false), wrapped: view(true), download, print: () => print(),
  };
  for (const filter in FILTERS) clicks[`only-${filter}`] = () => { state.filter = filter; showSchedule(); };
  for (const id in clicks) byId(id).addEventListener("click", clicks[id]);
  for (const [id, tip] of [["front", pointTip], ["gantt", jobTip]]) {
    byId(id).addEventListener("pointermove", (event) => event.pointerType === "mouse" && showTip(event, tip(event)));
    byId(id).addEventListener("pointerleave", () => showTip());
  }
  byId("slider").addEventListener("input", (event) => choose(state.index, event.target.value - 1));
  byId("series").addEventListener("change", (event) => switchResult(event.target.selectedIndex));
  byId("search").addEventListener("input", showSchedule);
  // The axis stays in view, so its scroll bar serves a chart of any height.
  for (const [one, other] of [["gantt-bars", "gantt-axis"], ["gantt-axis", "gantt-bars"]]) {
    byId(one).addEventListener("scroll", () => {
      if (Math.abs(byId(other).scrollLeft - byId(one).scrollLeft) >= 1) byId(other).scrollLeft = byId(one).scrollLeft;
    });
  }
  addEventListener("keydown", onKey);
  addEventListener("scroll", () => showTip());
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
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
  pick(index, series[index].points[place] ? place : opening ?? suggestedOf(series[index]));
}

if (state.index >= 0) {
  for (const entry of series) prepareTexts(entry.instance);
  front = drawFront(byId("front"), series);
  drawFrontLegend(byId("front-legend"), series);
  openAddress();
  openView();
  listen();
}
