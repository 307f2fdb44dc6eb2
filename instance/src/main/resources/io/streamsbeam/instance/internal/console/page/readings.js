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

/** A queue this full makes its senders wait. */
export const PRESSED = 0.75;

export const kindName = (step) => KINDS[step.kind] ?? step.kind;

/** The steps whose input and output are the box's own. A step shows output that nobody reads. */
export const ends = (box) => ({ entries: box.entries, exits: box.composite ? box.exits : box.steps });

/** How full the fullest queue before these steps is, from 0 to 1; undefined if they have none. */
export function pressure(positions, job) {
  const queues = positions.map((i) => job.steps[i].system).filter((system) => system.queueSize > 0);
  if (queues.length === 0 || job.state !== 'RUNNING') return undefined;
  return Math.min(1, Math.max(...queues.map((system) => (system.nTuplesQueued ?? 0) / system.queueSize)));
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
    pressure: pressure(box.steps, job),
    failed: steps.some((step) => step.name === job.failure?.step),
  };
}

/** One width, or the range in a composite. The plan has 0 for "as many as there are cores". */
export function widthText(widths) {
  const [least, most] = [widths[0], widths.at(-1)].map((width) => width || 'auto');
  return least === most ? `${least}` : `${least}–${most}`;
}
