// Numbers and times for people.

const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

/** Beam's first and last timestamps lie beyond this many milliseconds. */
const END_OF_TIME = 9e15;

export const compact = (number) => COMPACT.format(number);

export const rate = (perSecond) => `${compact(perSecond)}/s`;

export const count = (number, noun) => `${number} ${noun}${number === 1 ? '' : 's'}`;

/** Groups the digits of a whole number of any size, and leaves other text alone. */
export const grouped = (text) => (/^-?\d+$/.test(text) ? BigInt(text).toLocaleString('en') : text);

export function duration(millis) {
  const seconds = Math.max(0, Math.floor(millis / 1000));
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  if (seconds < 86400) return `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
  return `${Math.floor(seconds / 86400)} d ${Math.floor(seconds / 3600) % 24} h`;
}

/** Like a duration, but exact enough for short times. */
export function timeSpent(millis) {
  if (millis < 1000) return `${millis} ms`;
  return millis < 10_000 ? `${(millis / 1000).toFixed(1)} s` : duration(millis);
}

export const percent = (share) => (share > 0 && share < 0.005 ? '<1%' : `${Math.round(100 * share)}%`);

export function bytes(number) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, number)) / 3));
  const scaled = number / 1000 ** power;
  return `${scaled.toFixed(power > 0 && scaled < 10 ? 1 : 0)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** Leaves out what Beam adds to the name that the application gave. */
export const stepName = (name) => name.replace(/\/((ParMultiDo|Read)\([^/]*\)|Window\.Assign|Map)$/, '');

export const runTime = (job) => duration((job.ended ?? job.now) - job.submitted);

export const timeOfDay = (millis) => new Date(millis).toLocaleTimeString('en-GB');

/** The time of day if it is today, and otherwise with the date. */
export function moment(millis) {
  const date = new Date(millis);
  const today = date.toDateString() === new Date().toDateString();
  return today ? timeOfDay(millis) : date.toLocaleString('sv');
}

export function watermark(millis) {
  if (Math.abs(millis) >= END_OF_TIME) return millis < 0 ? 'not yet' : 'end of time';
  return Number.isNaN(new Date(millis).getTime()) ? String(millis) : moment(millis);
}
