// The job's health in one row, and the list of where its time goes.

import { element, stepButton } from './dom.js';
import * as format from './format.js';
import { backlogOf, shareOf, total } from './readings.js';

const MOST_STEPS = 6;

export function tiles(job) {
  const { vitals } = job.health;
  if (!vitals) return [];
  const { steps, watermark, checkpoint } = vitals;
  const active = job.ended === undefined;
  const slowest = steps.find((step) => step.name === vitals.slowestStep);
  const late = total(steps, (step) => step.droppedLate);
  return [
    slowest
      ? tile('Slowest step', stepButton(slowest.name, job), `${format.percent(shareOf(slowest, job))} of the time, ${mostly(slowest)}`)
      : tile('Slowest step', 'None', 'the job is nearly idle'),
    active && backlogTile(steps),
    active && watermark && tile('Watermark', lag(watermark), 'held by ', stepButton(watermark.heldBy, job)),
    checkpoint
      ? tile('Last checkpoint', active ? `${format.duration(job.now - checkpoint.storedAt)} ago` : format.moment(checkpoint.storedAt),
        `${format.bytes(checkpoint.bytes)} in ${format.timeSpent(checkpoint.durationMillis)}`)
      : tile('Last checkpoint', 'None', job.attempt > 1 ? 'in this attempt' : ''),
    active && tile('Heap', format.bytes(vitals.heapUsedBytes), `of ${format.bytes(vitals.heapMaxBytes)}`),
    late > 0 && tile('Dropped as late', format.grouped(late), 'elements'),
  ].filter(Boolean);
}

function backlogTile(steps) {
  const sources = steps.filter((step) => step.source);
  const telling = sources.filter((step) => backlogOf([step]));
  if (telling.length === 0) return tile('Backlog', 'Unknown', 'no source tells it');
  const some = telling.length < sources.length ? `${telling.length} of ` : '';
  return tile('Backlog', backlogOf(telling), `in ${some}${format.count(sources.length, 'source')}`);
}

const lag = ({ behindMillis }) => (behindMillis === undefined ? 'None yet' : `${format.timeSpent(Math.max(0, behindMillis))} behind`);

const mostly = (step) => (step.waitingMillis > step.workingMillis ? 'waiting' : 'working');

const tile = (name, value, ...detail) =>
  element('div', 'tile', element('h3', '', name), element('b', '', value), element('span', 'muted', ...detail));

/** The costliest steps, each with a bar that is split into working and waiting. */
export function timeList(job) {
  const steps = (job.health.vitals?.steps ?? []).filter((step) => shareOf(step, job) >= 0.005);
  steps.sort((a, b) => shareOf(b, job) - shareOf(a, job));
  if (steps.length === 0) return [];
  const key = element('p', 'key muted', element('i', 'working'), 'working', element('i', 'waiting'), 'waiting');
  return [element('div', 'times', ...steps.slice(0, MOST_STEPS).flatMap((step) => timeRow(step, job))), key];
}

function timeRow(step, job) {
  const share = shareOf(step, job);
  const parts = ['working', 'waiting'].map((kind) => {
    const part = element('i', kind);
    part.style.width = `${Math.round((100 * share * step[`${kind}Millis`]) / (step.workingMillis + step.waitingMillis || 1))}%`;
    return part;
  });
  return [stepButton(step.name, job), element('span', 'share', ...parts), element('b', '', format.percent(share))];
}
