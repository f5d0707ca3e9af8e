// What is picked, and everything that shows it.

const { series, axis, opening } = JSON.parse(byId("data").textContent);
const [FEW_ROWS, MANY_ROWS, PAPER_WIDTH] = [60, 2000, 680];
const FIRST = series.findIndex((entry) => entry.points.length);
// `chosen` has the point of each result that has been shown. The others follow the end of the one that is.
const state = { index: FIRST, place: 0, chosen: [], filter: "all", limit: MOST_LISTED_LINES, printing: false };
let front, schedule, found, pending;

const scenario = () => (series.length > 1 ? series[state.index].label : "");
const pointName = () => `${scenario() ? `${scenario()}, point` : "Point"} ${state.place + 1} of ${series[state.index].points.length}`;
const placeOf = (index) => state.chosen[index] ?? placeBy(series[index], series[state.index].points[state.place].at);

function pick(index, place) {
  const entry = series[index];
  Object.assign(state, { index, place: Math.min(Math.max(place, 0), entry.points.length - 1) });
  state.chosen[index] = state.place;
  schedule = scheduleOf(entry, entry.points[state.place]);
  if (!schedule.replanned && state.filter === "changed") state.filter = "all";
  const places = series.map((_, other) => placeOf(other));
  front.highlight(index, places);
  if (series.length > 1) drawScenarios(byId("scenarios"), series, axis, index, places, state.chosen);
  showNames(entry, entry.points[state.place]);
  showPlans(entry);
  showFigures(entry, entry.points[state.place]);
  showControls(entry);
  showMachines(schedule);
  showSchedule();
  followJobs();
}

// Whatever shows one plan says which. Paper has only what concerns its scenario.
function showNames(entry, point) {
  const [name] = entry.named.find(([, place]) => place === state.place && entry.points.length > 1) ?? [];
  const own = `${pointName()}${name ? ` (${name})` : ""}`;
  for (const node of document.querySelectorAll(".plan-name")) node.textContent = `${own} · ends ${when(entry.instance, point.makespan)}`;
  byId("paper-title").textContent = titleParts().join(": ");
  for (const node of document.querySelectorAll("[data-results]")) node.classList.toggle("screen", !JSON.parse(node.dataset.results).includes(state.index));
}

const titleParts = () => [...new Set([schedule.instance.name || "Schedule", scenario()].filter(Boolean))];

function showSchedule() {
  const count = (kind) => figure(schedule.rows.filter((row) => row.kind === kind).length);
  const typed = byId("search").value.trim();
  found = findJobs(schedule, series[state.index].absent, typed, state.filter, byId("machine").value);
  byId("counts").textContent = `${counted(schedule.rows.length, "job")}: ${count("early")} early, ${count("punctual")} on time, ${count("late")} late.`;
  byId("filtered").textContent = foundText(schedule, found, typed, state.filter, byId("machine").value);
  for (const name in FILTERS) byId(`only-${name}`).setAttribute("aria-pressed", state.filter === name);
  byId("only-changed").hidden = !schedule.replanned;
  showGantt();
  // Laying out a long table takes longer than all the rest, so it waits while the user steps on.
  clearTimeout(pending);
  if (found.rows.length <= FEW_ROWS || !byId("jobs").rows.length) showJobs();
  else pending = setTimeout(showJobs, 150);
}

function showFound() {
  showSchedule();
  revealJobs(found.rows.length < schedule.rows.length);
}

function choose(index, place) {
  pick(index, place);
  byId("mended").hidden = true;
  writeAddress();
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
  // A sentence comes in clauses, of which those with advice about flags stay off the paper.
  const list = (id, sentences) => {
    byId(id).replaceChildren();
    for (const clauses of sentences) {
      const item = add(byId(id), "li");
      for (const [text, isAdvice] of clauses) add(item, "span", { class: isAdvice ? "screen" : "" }, text);
    }
  };
  byId("point-name").textContent = pointName();
  byId("tags").replaceChildren();
  tag(point.proven ? "proven" : "", point.proven ? "✓ Proven" : "Not proven");
  if (state.place === suggestedOf(entry) && entry.points.length > 2) tag("suggested", "★ Suggested");
  tag(point.late ? "overdue" : "", counted(point.late, "late job"));
  // Results with different starts and units can be compared only by their dates.
  const [dated, makespan] = [dateOf(instance, point.makespan), span(instance, point.makespan)];
  const last = schedule.loads.find((load) => load.end === point.makespan);
  byId("end-name").textContent = dated ? "Ends" : "Makespan";
  byId("end").textContent = dated ? when(instance, point.makespan) : makespan;
  byId("end-note").textContent = dated ? `makespan ${makespan}` : last ? `on ${last.machine.name}` : `in period ${figure(point.periods.at(-1))}`;
  byId("cost").textContent = money(instance, point.cost);
  document.querySelector(".figures").classList.toggle("long", ["end", "cost"].some((id) => byId(id).textContent.length > 10));
  byId("cost-parts").textContent = `earliness ${money(instance, schedule.earlyCost)}\nlateness ${money(instance, schedule.lateCost)}`;
  list("words", point.words.map((text) => [[text, false]]));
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
  const { instance } = schedule;
  const size = state.printing ? { width: PAPER_WIDTH, zoom: 1 } : { width: byId("gantt").clientWidth, zoom: view.zoom };
  const [scrolled, latest] = [byId("gantt-bars").scrollLeft, series[state.index].points.at(-1).makespan];
  const { named, spots } = view.wrapped ? drawWrapped(size, schedule, found.rows) : drawByJob(size, schedule, found.rows, latest);
  const drawnTo = least(instance.machines.map((machine) => machine.downtimeEnd));
  view.spots = spots;
  byId("gantt-bars").scrollLeft = byId("gantt-axis").scrollLeft = scrolled;
  byId("wrapped").textContent = schedule.loads.length ? "By machine" : isReadByDay(schedule) ? "By day" : "By period";
  byId("by-job").setAttribute("aria-pressed", !view.wrapped);
  byId("wrapped").setAttribute("aria-pressed", view.wrapped);
  byId("zoom-out").disabled = view.zoom === 1;
  byId("zoom-in").disabled = view.zoom === MOST_ZOOM;
  for (const key of document.querySelectorAll("[data-key]")) key.hidden = !byId("gantt-bars").querySelector(`.${key.dataset.key}`);
  byId("chart-note").textContent = [
    named < 1 && "Zoom in, search, or change the view to see more names.",
    view.zoom > 1 && !state.printing && `Zoomed ${view.zoom} times: scroll sideways.`,
    drawnTo < schedule.makespan && `Time off and maintenance are drawn only up to ${when(instance, drawnTo)}.`,
  ].filter(Boolean).join(" ");
  return named;
}

// A small plan opens by job. A large one opens on the shorter chart if that names all its jobs,
// unless they are so many that naming them would take seconds. A plant opens on its lanes,
// and a small one zoomed in until half its jobs are named.
function openView() {
  const isPlant = schedule.loads.length > 0;
  if (!isPlant && (schedule.rows.length <= FEW_ROWS || schedule.rows.length > MANY_ROWS)) return;
  view.wrapped = true;
  if (isPlant || schedule.rows.length > MOST_NAMED_ROWS) {
    const enough = isPlant ? 0.5 * (schedule.rows.length <= FEW_ROWS) : 0.95;
    while (showGantt() < enough && view.zoom < MOST_ZOOM) view.zoom *= 2;
    view.wanted = view.zoom;
    scrollToSpots(view.spots);
  } else if (showGantt() < 1) {
    view.wrapped = false;
    showGantt();
  }
}

function showJobs() {
  const table = byId("jobs");
  byId("list-all").hidden = drawJobs(table, schedule, found, state.printing ? Infinity : state.limit, byId("all-details").checked);
  // With all its columns side by side, the table may be wider than its card.
  table.classList.remove("stacked");
  table.classList.toggle("stacked", !state.printing && table.offsetWidth > table.previousElementSibling.offsetWidth + 1);
}

function setPrinting(printing) {
  const today = new Date(Date.now() - new Date().getTimezoneOffset() * MINUTE);
  const line = [...titleParts().map((name) => clipped(name, 40)), `point ${state.place + 1}`, `printed ${longDay(today)}`].join(" · ");
  document.documentElement.style.setProperty("--footer", `"${CSS.escape(line)}"`);
  // A long chart would not fit on a sheet.
  byId("chart").classList.toggle("screen", (found.rows.length > FEW_ROWS && !(view.wrapped && schedule.loads.length)) || !found.rows.length);
  // The floor reads the list first.
  byId("costs")[printing ? "after" : "before"](byId("chart"));
  if (series.length > 1) (printing ? byId("chart") : byId("mended")).after(byId("comparison"));
  state.printing = printing;
  showGantt();
  showJobs();
  if (!printing) followJobs();
}

function pointTip(event) {
  const { index, place, distance } = front.nearest(event, state.index);
  const [entry, point] = [series[index], series[index].points[place]];
  const name = `${series.length > 1 ? `${entry.label}, point` : "Point"} ${place + 1}${point.proven ? "" : " (not proven)"}`;
  return distance < 40 ? `${name}\nends ${when(entry.instance, point.makespan)}, cost ${money(entry.instance, point.cost)}, ${counted(point.late, "late job")}` : "";
}

function jobTip(event) {
  const row = schedule.rows[event.target.closest("[data-row]")?.dataset.row];
  if (!row) return "";
  const lines = jobColumns(schedule).slice(1).map(([heading, , textOf]) => textOf(row, row.start) && `${heading}: ${textOf(row, row.start)}`);
  const setup = row.setupTime && `Set-up: ${setupText(schedule.instance, row)}, ${workingTime(schedule.instance, row.setupTime)} from ${whenNear(schedule.instance, row.setupStart, row.start)}`;
  return [rowName(row), ...lines, setup, ...jobNotes(schedule, row, false), changeNote(schedule, row)].filter(Boolean).join("\n");
}

// The keys change the plan only while the user is at the trade-off. Elsewhere they scroll.
function onKey(event) {
  const { key, target } = event;
  if (event.altKey || event.ctrlKey || event.metaKey || target === byId("search") || !/^(Arrow|Page|Home|End)/.test(key)) return;
  const box = (node) => node.getBoundingClientRect();
  const bars = byId("gantt-bars");
  // The focus stays behind when the page is scrolled with a wheel, so it alone does not tell.
  const choosing = target.closest(".choice, #plans, #comparison");
  const { top, bottom } = box(choosing ? target : byId("front"));
  const inView = onScreen({ top: (top + bottom) / 2, bottom: (top + bottom) / 2 });
  const atChart = onScreen(box(bars)) && (byId("chart").matches(":hover") || (!choosing && view.zoom > 1));
  const sideways = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (inView && !atChart && (choosing || target === document.body)) {
    // Keys that also scroll the page only act while the front has the focus.
    const step = sideways ?? (target === byId("front") && { ArrowUp: -1, ArrowDown: 1, Home: -Infinity, End: Infinity }[key]);
    if (!step || target === byId("slider")) return;
    choose(state.index, state.place + step * (event.shiftKey ? 10 : 1));
  } else if (sideways) {
    if (onScreen(box(bars))) bars.scrollLeft += (sideways * bars.clientWidth) / 8;
  } else if (target === byId("slider") || (target === byId("series") && !onScreen(box(target)))) {
    target.blur();
  } else return;
  event.preventDefault();
}

function listen() {
  const wrap = (wrapped) => () => { Object.assign(view, { wrapped, zoom: 1, wanted: 1 }); showGantt(); };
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
    download: () => downloadSchedule(schedule, scenario(), state.place + 1),
    "by-job": wrap(false), wrapped: wrap(true), print: () => print(),
  };
  if (series.length > 1) clicks.match = () => { state.chosen = []; choose(state.index, state.place); };
  document.querySelectorAll("#scenarios thead button").forEach((button, index) => button.addEventListener("click", () => choose(index, placeOf(index))));
  for (const filter in FILTERS) clicks[`only-${filter}`] = () => { state.filter = filter; showFound(); };
  for (const id in clicks) byId(id).addEventListener("click", clicks[id]);
  for (const [id, tip] of [["front", pointTip], ["gantt", jobTip]]) {
    byId(id).addEventListener("pointermove", (event) => event.pointerType === "mouse" && showTip(event, tip(event)));
    byId(id).addEventListener("pointerleave", () => showTip());
  }
  byId("slider").addEventListener("input", (event) => choose(state.index, event.target.value - 1));
  byId("series").addEventListener("change", ({ target }) => choose(target.selectedIndex, placeOf(target.selectedIndex)));
  byId("search").addEventListener("input", showFound);
  byId("machine").addEventListener("change", showFound);
  // The axis stays in view, so its scroll bar serves a chart of any height.
  for (const [one, other] of [["gantt-bars", "gantt-axis"], ["gantt-axis", "gantt-bars"]]) {
    byId(one).addEventListener("scroll", () => {
      if (Math.abs(byId(other).scrollLeft - byId(one).scrollLeft) >= 1) byId(other).scrollLeft = byId(one).scrollLeft;
    });
  }
  addEventListener("keydown", onKey);
  addEventListener("scroll", () => { showTip(); followJobs(); });
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  addEventListener("hashchange", openAddress);
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width === innerWidth || !byId("front").clientWidth) return;
    width = innerWidth;
    front = drawFront(byId("front"), series, axis);
    pick(state.index, state.place);
  });
}

// The address opens on the plan that is shown, and on the points chosen in the other results.
function writeAddress() {
  const others = series.flatMap((_, index) => (index === state.index || state.chosen[index] === undefined ? [] : `${index + 1}.${state.chosen[index] + 1}`));
  // Browsers refuse this when it comes too often.
  try {
    history.replaceState(null, "", `#point=${state.place + 1}${state.index ? `&result=${state.index + 1}` : ""}${others.length ? `&others=${others}` : ""}`);
  } catch {}
}

function openAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const [result, place] = [asked.get("result") - 1, asked.get("point") - 1];
  const index = series[result]?.points.length ? result : FIRST;
  state.chosen = opening === null ? [] : [opening];
  for (const pair of (asked.get("others") ?? "").split(",")) {
    const [other, own] = pair.split(".").map((number) => number - 1);
    if (series[other]?.points[own]) state.chosen[other] = own;
  }
  // A point of a result that is not here says nothing about another result.
  const exists = Boolean(series[index].points[place]) && (index === result || !asked.has("result"));
  pick(index, exists ? place : state.chosen[index] ?? suggestedOf(series[index]));
  byId("mended").hidden = exists || !asked.has("point");
  byId("mended").textContent = `The address named a plan that is not here, so this is point ${state.place + 1}.`;
  if (location.hash) writeAddress();
}

if (FIRST >= 0) {
  for (const entry of series) prepareTexts(entry.instance);
  front = drawFront(byId("front"), series, axis);
  drawFrontLegend(byId("front-legend"), series);
  openAddress();
  openView();
  listen();
}
