// Dates, durations and money as people read them. Times are in the instance's unit.

const [MINUTE, HOUR, DAY] = [6e4, 36e5, 864e5];
const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const MONTHS = ["January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November", "December"];

// Dates are handled as UTC, so that the reader's own time zone shifts nothing.
const epochOf = (instance) => Date.parse(`${instance.start}Z`);
const timeOf = (instance, moment) => (moment - epochOf(instance)) / instance.unitMs;

// Null without a calendar, and outside the years 1 to 9999.
function dateOf(instance, time) {
  const date = instance.start && new Date(Math.round(epochOf(instance) + time * instance.unitMs));
  return date && date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999 ? date : null;
}

const isoText = (date) => date.toISOString().replace("T", " ").replace(/(:00)?\.000Z$|Z$/, "");
const weekday = (date) => WEEKDAYS[date.getUTCDay()].slice(0, 3);
const shortDay = (date) => `${weekday(date)} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()].slice(0, 3)}`;
const longDay = (date) => `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
const holidayOn = (instance, date) => instance.holidays.find(([day]) => day === isoText(date).slice(0, 10))?.[1];

// As in "Mon 22 Mar 06:00", with the year where it is not that of the start.
function when(instance, time) {
  const date = dateOf(instance, time);
  if (!date) return rounded(time);
  const year = date.getUTCFullYear() === Number(instance.start.slice(0, 4)) ? "" : ` ${date.getUTCFullYear()}`;
  // Seconds are noise in a plan that counts in hours.
  return `${shortDay(date)}${year} ${isoText(date).slice(11, instance.unitMs < HOUR ? undefined : 16)}`;
}

const ROUNDED = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3, maximumFractionDigits: 3, roundingPriority: "morePrecision" });
const rounded = (value) => ROUNDED.format(value + 0 || 0);
const span = (instance, time) => `${rounded(time)} ${instance.unitSymbol}`.trim();

// As in "1 d 2 h 30 min". Less than a minute, or a time without a calendar, is a number.
function duration(instance, time) {
  if (!(time * instance.unitMs >= MINUTE)) return span(instance, time);
  const minutes = Math.round((time * instance.unitMs) / MINUTE);
  const parts = [[Math.floor(minutes / 1440), "d"], [Math.floor(minutes / 60) % 24, "h"], [minutes % 60, "min"]];
  return parts.filter(([count]) => count).map(([count, unit]) => `${figure(count)} ${unit}`).join(" ");
}

// Work is not counted in days, since a shift is not 24 hours.
function workingTime(instance, time) {
  const minutes = Math.round((time * instance.unitMs) / MINUTE);
  return minutes < 1440 ? duration(instance, time) : `${figure(Math.floor(minutes / 60))} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
}

function money({ money: format }, cost) {
  format.digits ??= new Intl.NumberFormat("en-US", { minimumFractionDigits: format.prefix ? format.places : 0, maximumFractionDigits: format.places });
  const digits = format.digits.format(Math.abs(cost));
  return `${cost < 0 && /[1-9]/.test(digits) ? "-" : ""}${format.prefix}${digits}`;
}

// Past a day, minutes are noise and would break the line.
function timing(instance, row) {
  const [time, hour] = [row.early || row.late, HOUR / instance.unitMs];
  return row.kind === "punctual" ? "on time" : `${duration(instance, instance.unitMs && time > 24 * hour ? Math.round(time / hour) * hour : time)} ${row.kind}`;
}

// As in "white → red". It is empty for a job whose turn comes without a word on set-ups.
function setupText(instance, row) {
  const [from, to] = [row.setupFrom, row.family];
  if (!row.setupTime) return row.carriedOver && to && row.status !== "running" ? `no set-up: still set up for ${from}` : "";
  if (row.isFirst && row.carriedOver && row.machine.initialSetupLeft) return `finish the set-up under way for ${from}${from === to ? "" : `, then → ${to}`}`;
  return from ? `${from}${row.carriedOver ? " (carried over)" : ""} → ${to}` : `to ${to}`;
}

function changeText(instance, row) {
  if (!row.old) return "new";
  const shift = row.moved ? `${duration(instance, Math.abs(row.moved))} ${row.moved > 0 ? "later" : "sooner"}` : "";
  const lateness = row.old.late === row.late > 0 ? "" : row.late ? "now late" : "no longer late";
  return [row.old.machine !== row.machine.name && `from ${row.old.machine}`, shift, lateness].filter(Boolean).join(", ");
}
