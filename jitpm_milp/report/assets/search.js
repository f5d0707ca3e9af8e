// Which jobs the search and the filter leave.

const FILTERS = {
  all: () => true,
  late: (row) => row.late > 0,
  changed: (row, instance) => changeText(instance, row) !== "",
};

// `rows` are in running order, but for `exact`, the job whose id was typed, which comes first.
// `absent` has the id and the reason of each matching order that is no longer in the plan.
function findJobs({ instance, rows: all }, gone, typed, filter, machine) {
  const words = searchable(typed).split(/\s+/);
  const matches = (text) => words.every((word) => text.includes(word));
  const named = (items, idOf) => (typed ? items.find((item) => idOf(item) === typed) ?? items.find((item) => searchable(idOf(item).trim()) === searchable(typed)) : undefined);
  const ahead = (first, items) => (first ? [first, ...items.filter((item) => item !== first)] : items);
  const rows = all.filter((row) => FILTERS[filter](row, instance) && matches(row.searched) && (!machine || row.machine.id === machine));
  const absent = typed ? gone.filter(([id]) => matches(searchable(id))) : [];
  const [exact, exactAbsent] = [named(rows, (row) => row.id), named(absent, ([id]) => id)];
  return { rows: ahead(exact, rows), exact, absent: ahead(exactAbsent, absent), absentFirst: Boolean(exactAbsent) && !exact };
}

// A sentence on what is shown, and the answer at once if an id was typed.
function foundText({ instance, rows: all }, { rows, exact, absent, absentFirst }, typed, filter, machine) {
  const reasons = [machine && `on ${rows[0]?.machine.name ?? machine}`, filter !== "all" && filter, typed && `matching "${typed}"`].filter(Boolean);
  const [id, reason] = absent[0] ?? [];
  return [
    exact && `${exact.id}${exact.machine.name && ` on ${exact.machine.name}`}: ${when(instance, exact.start)} to ${whenNear(instance, exact.end, exact.start)}, ${timing(instance, exact)}.`,
    absentFirst && `${id}: ${reason}.`,
    rows.length < all.length && `Showing ${figure(rows.length)} of ${counted(all.length, "job")}: ${reasons.join(", ")}.`,
    absent.length > absentFirst && `Not in this plan: ${counted(absent.length, "matching order")}.`,
  ].filter(Boolean).join(" ");
}
