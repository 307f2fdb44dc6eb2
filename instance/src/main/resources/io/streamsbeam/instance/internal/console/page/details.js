// Tables of metrics, for the tooltip and for the panel beside the graph.

import { button, element, stepButton } from './dom.js';
import * as format from './format.js';
import { isPressed, kindName, read, total, widthText } from './readings.js';
import { timeList } from './vitals.js';

/** What a tooltip has room for. */
const BRIEF = { metrics: 10, members: 30 };
const FULL = { metrics: Infinity, members: 1000 };

const section = (heading, content) => (content.length ? [element('h3', '', heading), ...content] : []);

const title = (text, action) => element('div', 'subject', element('h2', '', text), action || null);

/** The steps that hold the job up, which may be out of view, and the application's own metrics. */
export function describeJob(job) {
  const stages = new Set(job.steps.flatMap((step) => [step, ...step.nodes]).map((part) => part.stage)).size;
  const metrics = beamMetrics(job.steps, FULL);
  const pressed = job.steps.filter((step) => isPressed(step, job));
  const { vitals, lastFailure } = job.health;
  const hot = vitals?.steps.filter((step) => step.hotKey) ?? [];
  return [
    title('The whole job', vitals && button('', 'Flame graph', { flameGraph: '' })),
    element('p', 'muted',
      `${format.count(job.steps.length, 'step')} in ${format.count(stages, 'stage')}. `
      + 'Point at one for its metrics, or click to keep them here.'),
    ...section('Where the time goes', timeList(job)),
    ...section('Back-pressure', pressed.map((step) => element('p', 'pressed', stepButton(step.name, job)))),
    ...section('Hot keys', hot.map((step) => element('p', '', stepButton(step.name, job), ': ', hotKeyText(step.hotKey)))),
    ...section('Last failure', lastFailure && !job.failure ? [
      element('p', 'muted', `Attempt ${lastFailure.attempt}, ${format.moment(lastFailure.failedAt)}`),
      element('p', '', lastFailure.message.split('\n')[0]),
    ] : []),
    ...section('Beam metrics', metrics.length ? metrics : [element('p', 'muted', 'The application has reported none.')]),
  ];
}

export function describeBox(box, job, { brief } = {}) {
  const reading = read(box, job);
  const [first] = reading.steps;
  const what = box.composite ? format.count(box.steps.length, 'step') : `${kindName(first)} · stage ${first.stage}`;
  const canSample = !brief && !box.composite && job.state === 'RUNNING' && job.health.vitals;
  return [
    title(box.path, canSample && button('', 'Sample', { sample: first.name })),
    element('p', 'muted', `${what} · width ${widthText(reading.widths)}`),
    ...section('Time and state', reading.vitals.length ? [table(vitalRows(reading, box, job))] : []),
    ...section('Hot key', reading.vitals.filter((step) => step.hotKey).map((step) => element('p', '', hotKeyText(step.hotKey)))),
    ...section('Runs as', !box.composite && first.nodes.length > 1 ? [nodeTable(first)] : []),
    ...section('Beam metrics', beamMetrics(reading.steps, brief ? BRIEF : FULL, box.path)),
    ...section('System metrics', [table([...liveRows(reading), ...(box.composite ? compositeRows(reading) : systemRows(first))])]),
  ];
}

const hotKeyText = ({ key, share }) => `${key === undefined ? 'One key' : `“${key}”`} takes ${format.percent(share)} of the input`;

function vitalRows({ vitals, share, backlog }, box, job) {
  const sum = (field) => total(vitals, (step) => step[field]);
  return [
    ['Share of the time', share, format.percent],
    ['Channels busy', job.live && !box.composite ? sum('busy') : undefined, format.percent],
    ['Working', sum('workingMillis'), format.timeSpent],
    ['Waiting', sum('waitingMillis'), format.timeSpent],
    ['Backlog', backlog || undefined, String],
    ['State', sum('stateBytes') || undefined, format.bytes],
    ['Spilled', sum('spillBytes') || undefined, format.bytes],
  ];
}

/** The gates, the lifted combiner and the side-input stages that belong to a step. */
function nodeTable({ nodes }) {
  const words = (role) => role.toLowerCase().replace('do_fn', 'DoFn').replaceAll('_', ' ');
  return element('table', 'metrics', ...nodes.map(({ role, stage }) => row(words(role), `stage ${stage}`)));
}

function beamMetrics(steps, { metrics: most, members }, path) {
  const all = steps.flatMap((step) => step.beam.toSorted(byName).map((metric) => ({ step, metric })));
  const shown = [];
  for (const [step, entries] of Map.groupBy(all.slice(0, most), (entry) => entry.step)) {
    if (step.name !== path) shown.push(element('h4', '', step.name.startsWith(`${path}/`) ? step.name.slice(path.length + 1) : step.name));
    shown.push(element('table', 'metrics', ...entries.map((entry) => metricRow(entry.metric, members))));
  }
  if (all.length > most) shown.push(element('p', 'muted', `${all.length - most} more. Click to see them all.`));
  return shown;
}

const byName = (a, b) => a.name.localeCompare(b.name, 'en', { numeric: true });

/** Only a number stands beside its name. A distribution's parts and a set's members stand below it. */
function metricRow({ name, value, distribution, members }, most) {
  if (members) {
    const rest = members.length > most ? element('i', '', `and ${members.length - most} more`) : null;
    return wideRow(name, 'members', ...members.slice(0, most).map((member) => element('span', '', member)), rest);
  }
  if (distribution) {
    const parts = value.split(' ').map((part) => part.split('='));
    return wideRow(name, 'parts', ...parts.map(([part, number]) => element('span', '', element('i', '', part), ' ', format.grouped(number))));
  }
  return /^-?\d+$/.test(value) ? row(name, format.grouped(value)) : wideRow(name, 'parts', value);
}

function wideRow(name, kind, ...parts) {
  const cell = element('td', '', element('div', '', name), element('div', kind, ...parts));
  cell.colSpan = 2;
  return element('tr', '', cell);
}

function liveRows({ rateIn, rateOut, pressed }) {
  return [
    ['Rate in', rateIn, format.rate],
    ['Rate out', rateOut, format.rate],
    ['Back-pressure', pressed, (held) => (held ? 'yes' : 'no')],
  ];
}

function compositeRows({ totalIn, totalOut, watermark }) {
  return [
    ['nTuplesProcessed', totalIn, format.grouped],
    ['nTuplesSubmitted', totalOut, format.grouped],
    ['outputWatermark', watermark, format.watermark],
  ];
}

function systemRows(step) {
  const asWatermark = (text) => format.watermark(Number(text));
  return Object.entries(step.system)
    .filter(([name]) => name !== 'width')
    .map(([name, value]) => [name, value, name.endsWith('Watermark') ? asWatermark : format.grouped]);
}

function table(rows) {
  const known = rows.filter(([, value]) => value !== undefined);
  return element('table', 'metrics system', ...known.map(([name, value, text]) => row(name, text(value))));
}

/** A date needs the table's whole width. */
const row = (name, value) =>
  element('tr', name.endsWith('Watermark') ? 'long' : '', element('td', '', name), element('td', 'value', value));
