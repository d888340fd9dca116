// The marks along the time axis, and times as people read them: dates in the schedule's zone, or numbers.

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const STEPS = [1, 5, 15, MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY];
const MONTH_STEPS = [1, 3, 6, 12, 24, 60, 120, 600];
const FIRST_MONDAY = 4 * DAY;
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

export function readable(number) {
  return number.toLocaleString("en", Math.abs(number) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 });
}

// `ticks(from, to, perPixel)` gives marks with a `label`, and a `heading` that names the day or the month.
export const axisFor = (zone) => (zone ? dateAxis(zone) : numberAxis);

const numberAxis = {
  format: readable,
  ticks(from, to, perPixel) {
    const least = perPixel * 70;
    const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(least))).find((each) => each >= least);
    const ticks = [];
    for (let count = Math.floor(from / step); count * step <= to; count++) {
      ticks.push({ at: count * step, label: (count * step + 0).toLocaleString("en", { maximumSignificantDigits: 12 }) });
    }
    return ticks;
  },
};

// "Wall" times are what the zone's clocks show, counted as if that were UTC.
function dateAxis(zone) {
  const offsetAt = offsetsOf(zone);
  const toWall = (time) => time + offsetAt(time);
  const fromWall = (wall) => wall - offsetAt(wall - offsetAt(wall));
  return {
    format(time) {
      const { weekday, day, month, year, clock } = spelled(toWall(time));
      return `${weekday} ${day} ${month} ${year}, ${clock.slice(0, 5)}`;
    },
    ticks(from, to, perPixel) {
      const step = STEPS.find((each) => each >= perPixel * 52);
      const days = () => (step ? evenWalls(toWall(from), toWall(to), step) : monthWalls(toWall(from), toWall(to), perPixel * 52));
      const times = step < DAY ? roundTimes(from, to, step, offsetAt) : days().map((wall) => [fromWall(wall), wall]);
      return times.map(([at, wall]) => {
        const { weekday, day, month, year, clock } = spelled(wall);
        if (!step) return { at, label: month, heading: `${year}` };
        if (step >= DAY) return { at, label: `${weekday} ${day}`, heading: `${month} ${year}` };
        return { at, label: clock.slice(0, step < MINUTE ? 8 : 5), heading: `${weekday} ${day} ${month} ${year}` };
      });
    },
  };
}

// Pairs of a time and its wall time. An hour that the clocks skip has none, and one that they repeat has both that fit.
function roundTimes(from, to, step, offsetAt) {
  return [...new Set([offsetAt(from), offsetAt(to)])]
    .flatMap((offset) => evenWalls(from + offset, to + offset, step).map((wall) => [wall - offset, wall]))
    .filter(([at, wall]) => at + offsetAt(at) === wall)
    .filter(([at, wall], place, all) => wall !== all[place - 1]?.[1] || at - all[place - 1][0] >= step);
}

function evenWalls(from, to, step) {
  const walls = [];
  for (let wall = Math.floor((from - FIRST_MONDAY) / step) * step + FIRST_MONDAY; wall <= to; wall += step) walls.push(wall);
  return walls;
}

function monthWalls(from, to, least) {
  const step = MONTH_STEPS.find((months) => months * 30 * DAY >= least) ?? MONTH_STEPS.at(-1);
  const first = new Date(from * 1000);
  const walls = [];
  let month = Math.floor((first.getUTCFullYear() * 12 + first.getUTCMonth()) / step) * step;
  for (let wall; (wall = Date.UTC(Math.floor(month / 12), month % 12) / 1000) <= to; month += step) walls.push(wall);
  return walls;
}

function spelled(wall) {
  const date = new Date(wall * 1000);
  const [weekday, month] = [WEEKDAYS[date.getUTCDay()], MONTHS[date.getUTCMonth()]];
  return { weekday, day: date.getUTCDate(), month, year: date.getUTCFullYear(), clock: date.toISOString().slice(-13, -5) };
}

function offsetsOf(zone) {
  const seconds = (name) => {
    const [, sign, hours = 0, minutes = 0] = name.match(/([+-])(\d\d):(\d\d)/) ?? [];
    return (sign === "-" ? -1 : 1) * (hours * HOUR + minutes * MINUTE);
  };
  if (zone.startsWith("UTC")) return () => seconds(zone);
  const format = new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
  return (time) => seconds(format.format(time * 1000));
}
