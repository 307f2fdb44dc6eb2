// Tables of metrics, for the tooltip and for the panel beside the graph.

import { element } from './dom.js';
import * as format from './format.js';
import { isPressed, kindName, read, widthText } from './readings.js';

/** The steps that hold the job up, which may be out of view, and the application's own metrics. */
export function describeJob(job) {
  const stages = new Set(job.steps.flatMap((step) => [step, ...step.nodes]).map((part) => part.stage)).size;
  const metrics = beamMetrics(job.steps, Infinity);
  const pressed = job.steps.filter((step) => isPressed(step, job));
  return [
    element('h2', '', 'The whole job'),
    element('p', 'muted',
      `${format.count(job.steps.length, 'step')} in ${format.count(stages, 'stage')}. `
      + 'Point at one for its metrics, or click to keep them here.'),
    ...(pressed.length ? [element('h3', '', 'Back-pressure')] : []),
    ...pressed.map((step) => element('p', 'pressed', step.name)),
    element('h3', '', 'Beam metrics'),
    ...(metrics.length ? metrics : [element('p', 'muted', 'The application has reported none.')]),
  ];
}

export function describeBox(box, job, mostMetrics = Infinity) {
  const reading = read(box, job);
  const [first] = reading.steps;
  const what = box.composite ? format.count(box.steps.length, 'step') : `${kindName(first)} · stage ${first.stage}`;
  const metrics = beamMetrics(reading.steps, mostMetrics, box.path);
  return [
    element('h2', '', box.path),
    element('p', 'muted', `${what} · width ${widthText(reading.widths)}`),
    ...(!box.composite && first.nodes.length > 1 ? [element('h3', '', 'Runs as'), nodeTable(first)] : []),
    ...(metrics.length ? [element('h3', '', 'Beam metrics'), ...metrics] : []),
    element('h3', '', 'System metrics'),
    table([...liveRows(reading), ...(box.composite ? compositeRows(reading) : systemRows(first))]),
  ];
}

/** The gates, the lifted combiner and the side-input stages that belong to a step. */
function nodeTable({ nodes }) {
  const words = (role) => role.toLowerCase().replace('do_fn', 'DoFn').replaceAll('_', ' ');
  return element('table', 'metrics', ...nodes.map(({ role, stage }) => row(words(role), `stage ${stage}`)));
}

function beamMetrics(steps, most, path) {
  const all = steps.flatMap((step) => step.beam.toSorted(byName).map((metric) => ({ step, metric })));
  const shown = [];
  for (const [step, entries] of Map.groupBy(all.slice(0, most), (entry) => entry.step)) {
    if (step.name !== path) shown.push(element('h4', '', path ? step.name.slice(path.length + 1) : step.name));
    shown.push(element('table', 'metrics', ...entries.flatMap((entry) => metricRows(entry.metric))));
  }
  if (all.length > most) shown.push(element('p', 'muted', `${all.length - most} more. Click to see them all.`));
  return shown;
}

const byName = (a, b) => a.name.localeCompare(b.name, 'en', { numeric: true });

/** A distribution's count, sum, min, max and mean are grouped under its name. */
function metricRows({ name, value, distribution }) {
  if (!distribution) return [row(name, format.grouped(value))];
  const parts = value.split(' ').map((part) => part.split('='));
  const cells = parts.map(([part, number]) => element('span', '', element('i', '', part), ' ', format.grouped(number)));
  const cell = element('td', 'distribution', element('div', '', name), element('div', 'parts', ...cells));
  cell.colSpan = 2;
  return [element('tr', '', cell)];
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

const row = (name, value) => element('tr', '', element('td', '', name), element('td', 'value', value));
