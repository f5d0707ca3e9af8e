// Several results side by side. A point's `at` is its end on the axis of time that they all share.

// The place of the cheapest point that ends by `at`, or of the fastest if none does.
const placeBy = (entry, at) => Math.max(entry.points.findLastIndex((point) => point.at <= at), 0);

// `places` has a point for each result that has any, and `chosen` those that the user has settled on.
function drawScenarios(table, series, axis, current, places, chosen) {
  const shown = series[current];
  const base = shown.points[places[current]];
  const sign = (value) => (value > 0 ? "+" : "−");
  const [hasSetups, dated] = [series.some((entry) => entry.points[0]?.setupTime != null), series.some((entry) => entry.instance.start)];
  const why = (index, point) => {
    if (chosen[index] === undefined) return point.at <= base.at ? "cheapest by then" : "its soonest";
    return series[index].named.find(([, place]) => place === places[index])?.[0] ?? "chosen";
  };
  // Each gives a figure, and perhaps a remark such as the difference from the scenario that is shown.
  const lines = [
    ["Point", (point, entry, index) => [`${places[index] + 1} of ${entry.points.length}`, why(index, point)]],
    dated && ["Starts", (_, { instance }) => [instance.start ? when(instance, 0) : "no date"]],
    ["Ends", (point, { instance }) => [when(instance, point.makespan), point.at !== base.at && `${duration(axis, Math.abs(point.at - base.at))} ${point.at > base.at ? "later" : "sooner"}`]],
    ["Cost", (point, { instance }) => {
      const comparable = instance.money.prefix === shown.instance.money.prefix && point.cost !== base.cost;
      const finer = instance.money.places > shown.instance.money.places ? instance : shown.instance;
      return [money(instance, point.cost), comparable && `${sign(point.cost - base.cost)}${money(finer, Math.abs(point.cost - base.cost))}`];
    }],
    ["Late jobs", (point) => [`${figure(point.late)} of ${figure(point.order.length)}`]],
    hasSetups && ["Set-ups", (point, { instance }) => [point.setupTime ? workingTime(instance, point.setupTime) : "none"]],
    ["Proven", (point) => [point.proven ? "yes" : "no"]],
    ["Suggested", (_, entry) => {
      const point = entry.points[suggestedOf(entry)];
      return [`point ${suggestedOf(entry) + 1}`, `${money(entry.instance, point.cost)}, ends ${when(entry.instance, point.makespan)}`];
    }],
  ].filter(Boolean);
  // The head stays, so that its buttons keep the focus.
  table.querySelectorAll("thead button").forEach((button, index) => button.setAttribute("aria-pressed", index === current));
  const body = table.tBodies[0];
  body.replaceChildren();
  lines.forEach(([heading, textsOf], place) => {
    const line = add(body, "tr");
    add(line, "th", { scope: "row" }, heading);
    series.forEach((entry, index) => {
      const [text, remark] = entry.points.length ? textsOf(entry.points[places[index]], entry, index) : [place ? "" : "no schedule"];
      const cell = add(line, "td", { class: index === current ? "current" : "" }, text);
      if (remark) add(cell, "small", {}, remark);
    });
  });
}
