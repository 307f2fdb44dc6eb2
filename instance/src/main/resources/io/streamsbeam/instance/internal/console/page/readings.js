// What a box of the graph shows, worked out from the steps inside it.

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

/** The steps whose input and output are the box's own. A step shows output that nobody reads. */
export const ends = (box) => ({ entries: box.entries, exits: box.composite ? box.exits : box.steps });

/** Whether a queue before the step holds up its senders. */
export const isPressed = (step, job) => job.state === 'RUNNING' && step.system.nQueuesFull > 0;

/** How full the queues before the step are, from 0 to 1. */
function fill(step, job) {
  const { nTuplesQueued, queueSize } = step.system;
  if (isPressed(step, job)) return 1;
  return job.state === 'RUNNING' && queueSize > 0 ? Math.min(1, nTuplesQueued / queueSize) : 0;
}

export function read(box, job) {
  const steps = box.steps.map((i) => job.steps[i]);
  const { entries, exits } = ends(box);
  const sum = (positions, value) => {
    const values = positions.map((i) => value(job.steps[i])).filter((one) => one !== undefined);
    return values.length ? values.reduce((total, one) => total + Number(one), 0) : undefined;
  };
  const watermarks = steps.map((step) => step.system.outputWatermark).filter(Boolean).map(Number);
  return {
    steps,
    widths: [...new Set(steps.map((step) => Number(step.system.width ?? step.width)))].sort((a, b) => a - b),
    rateIn: sum(entries, (step) => step.flow?.in),
    rateOut: sum(exits, (step) => step.flow?.out),
    totalIn: sum(entries, (step) => step.system.nTuplesProcessed),
    totalOut: sum(exits, (step) => step.system.nTuplesSubmitted),
    watermark: watermarks.length ? Math.min(...watermarks) : undefined,
    fill: Math.max(...steps.map((step) => fill(step, job))),
    pressed: steps.some((step) => isPressed(step, job)),
    failed: steps.some((step) => step.name === job.failure?.step),
  };
}

/** One width, or the range in a composite. The plan has 0 for "as many as there are cores". */
export function widthText(widths) {
  const [least, most] = [widths[0], widths.at(-1)].map((width) => width || 'auto');
  return least === most ? `${least}` : `${least}–${most}`;
}
