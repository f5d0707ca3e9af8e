// The machines of a plant: the table of their loads, and the choice of one.

// As in "5 jobs · load 75% · set-ups 2 h".
function loadText({ instance, loads }, machine) {
  const { jobs, percent, setups } = loads.find((load) => load.machine === machine);
  return [counted(jobs, "job"), `load ${percent}%`, setups && `set-ups ${workingTime(instance, setups)}`].filter(Boolean).join(" · ");
}

function showMachines({ instance, loads }) {
  const table = byId("loads");
  const choice = byId("machine");
  const chosen = choice.value;
  byId("machines").hidden = choice.hidden = !loads.length;
  choice.replaceChildren(new Option("All machines", ""), ...loads.map(({ machine }) => new Option(machine.name, machine.id, false, machine.id === chosen)));
  const work = (time) => (time ? workingTime(instance, time) : "");
  const columns = [
    ["Load", (load) => `${load.percent}%`],
    ["Jobs", (load) => figure(load.jobs)],
    ["Late", (load) => figure(load.late)],
    ["Set-ups", (load) => work(load.setups)],
    ["Processing", (load) => work(load.processing)],
    ["Ends", (load) => (load.end === null ? "" : when(instance, load.end))],
  ].filter(([, textOf]) => loads.some(textOf));
  table.replaceChildren();
  const head = add(add(table, "thead"), "tr");
  for (const [heading] of [["Machine"], ...columns]) add(head, "th", { scope: "col", class: heading === "Load" ? "load" : "" }, heading);
  const body = add(table, "tbody");
  for (const load of loads) {
    const line = add(body, "tr", { style: `--load: ${load.percent}%` });
    add(line, "th", { scope: "row" }, load.machine.name);
    for (const [heading, textOf] of columns) add(line, "td", { class: heading === "Load" ? "load" : "" }, textOf(load));
  }
}
