// What a box of the graph shows, worked out from the steps inside it.

import * as format from './format.js';

const KINDS = {
  IMPULSE: 'Impulse',
  BOUNDED_READ: 'Bounded read',
  UNBOUNDED_READ: 'Unbounded read',
  TEST_STREAM: 'TestStream',
  PAR_DO: 'ParDo',
  STATEFUL_PAR_DO: 'Stateful ParDo',
  SPLITTABLE_PAR_DO: 'Splittable ParDo',
  FLATTEN: 'Flatten',
  WINDOW: 'Window',
  GROUP_BY_KEY: 'GroupByKey',
  COMBINE_PER_KEY: 'Combine',
  RESHUFFLE: 'Reshuffle',
};

export const kindName = (step) => KINDS[step.kind] ?? step.kind;

/** Whether a queue before the step holds up its senders. */
export const isPressed = (step, job) => job.live && step.system.nQueuesFull > 0;

/** The failure that still matters: the one that ended the job, or that caused a recent restart. */
export function failureOf(job) {
  const last = job.health.lastFailure;
  const matters = job.phase.startsWith('RESTART') || last?.attempt === job.attempt;
  return job.failure ?? (matters ? last : undefined);
}

export const stuckSteps = (job) => (job.state === 'RUNNING' ? job.health.vitals?.stuck ?? [] : []);

/** A step's part of the job's time: of the last seconds, or of the whole run once that is over. */
export const shareOf = (vitals, job) => (job.state === 'RUNNING' ? vitals.recentShare : vitals.share);

/** The sum of the values that are known, if any is. */
export function total(items, value) {
  const values = items.map(value).filter((one) => one !== undefined);
  return values.length ? values.reduce((sum, one) => sum + Number(one), 0) : undefined;
}

/** A source tells its backlog in elements or in bytes, or not at all. */
export function backlogOf(vitals) {
  const elements = total(vitals, (step) => step.backlogElements);
  const bytes = total(vitals, (step) => (step.backlogElements === undefined ? step.backlogBytes : undefined));
  return [elements !== undefined && format.compact(elements), bytes !== undefined && format.bytes(bytes)]
    .filter(Boolean).join(' + ');
}

/** How full the queues before the step are, from 0 to 1. */
function fill(step, job) {
  const { nTuplesQueued, queueSize } = step.system;
  if (isPressed(step, job)) return 1;
  return job.live && queueSize > 0 ? Math.min(1, nTuplesQueued / queueSize) : 0;
}

const vitalsByName = new WeakMap();

function vitalsOf(steps, job) {
  if (!vitalsByName.has(job)) vitalsByName.set(job, Map.groupBy(job.health.vitals?.steps ?? [], (step) => step.name));
  return steps.flatMap((step) => vitalsByName.get(job).get(step.name) ?? []);
}

export function read(box, job) {
  const steps = box.steps.map((i) => job.steps[i]);
  const holds = (name) => steps.some((step) => step.name === name);
  const measure = ({ takers, givers }, taken, given) =>
    total([...takers.map((i) => taken(job.steps[i])), ...givers.map((i) => given(job.steps[i]))], (value) => value);
  const rate = (meter) => measure(meter, (step) => step.flow?.in, (step) => step.flow?.out);
  const count = (meter) => measure(meter, (step) => step.system.nTuplesProcessed, (step) => step.system.nTuplesSubmitted);
  const watermarks = steps.map((step) => step.system.outputWatermark).filter(Boolean).map(Number);
  const vitals = vitalsOf(steps, job);
  return {
    steps,
    vitals,
    widths: [...new Set(steps.map((step) => Number(step.system.width ?? step.width)))].sort((a, b) => a - b),
    rateIn: rate(box.input),
    rateOut: rate(box.output),
    totalIn: count(box.input),
    totalOut: count(box.output),
    watermark: watermarks.length ? Math.min(...watermarks) : undefined,
    share: total(vitals, (step) => shareOf(step, job)),
    backlog: job.ended === undefined ? backlogOf(vitals) : '',
    fill: Math.max(...steps.map((step) => fill(step, job))),
    pressed: steps.some((step) => isPressed(step, job)),
    slowest: holds(job.health.vitals?.slowestStep),
    stuck: stuckSteps(job).some(({ step }) => holds(step)),
    failed: holds(failureOf(job)?.step),
  };
}

/** One width, or the range in a composite. The plan has 0 for "as many as there are cores". */
export function widthText(widths) {
  const [least, most] = [widths[0], widths.at(-1)].map((width) => width || 'auto');
  return least === most ? `${least}` : `${least}–${most}`;
}
