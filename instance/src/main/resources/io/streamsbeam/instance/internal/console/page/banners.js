// What an operator must see first: a failure, a restart, a stuck step, a JVM that is silent.

import { element, stepButton } from './dom.js';
import * as format from './format.js';
import { failureOf, stuckSteps } from './readings.js';

const MOST_STUCK = 3;

export function banners(job) {
  const stuck = [...Map.groupBy(stuckSteps(job), (one) => one.step).values()];
  const more = stuck.length - MOST_STUCK;
  return [
    failureBanner(job),
    ...stuck.slice(0, MOST_STUCK).map((channels) => stuckBanner(channels, job)),
    more > 0 && banner('warning', [`${format.count(more, 'further step')} ${more === 1 ? 'is' : 'are'} stuck.`]),
    job.state === 'RUNNING' && !job.live && banner('warning silent', [
      `The job has not reported for ${format.duration(job.now - job.health.vitals.takenAt)}. `
      + 'Its JVM is frozen, or busy collecting garbage. The figures are from before.']),
    job.phase === 'CANCELLING' && banner('note', [
      'A step that does not return is left behind after 10 s. If the job has a JVM of its own, that is killed after 30 s.']),
    job.phase === 'STOPPED' && banner('note', [
      'Its state is saved. To go on: ', element('code', '', `streams-beam resume --job ${job.id}`)]),
  ].filter(Boolean);
}

function failureBanner(job) {
  const failure = failureOf(job);
  if (!failure) return null;
  const when = job.failure ? 'Failed' : `Attempt ${failure.attempt} failed at ${format.moment(failure.failedAt)}`;
  const next = { RESTARTING: 'A restart is coming.', RESTARTED: 'The job has been restarted.' }[job.phase];
  const where = failure.step ? [' in ', stepButton(failure.step, job)] : [];
  return banner('failure', [when, ...where, '. ', next], failure.message, failure.trace && ['Stack trace', failure.trace]);
}

function stuckBanner(channels, job) {
  const [longest] = channels.toSorted((a, b) => b.millis - a.millis);
  const others = channels.length > 1 ? `, in ${channels.length} channels` : '';
  const frames = longest.frames.replace(/^\s+/gm, '');
  return banner('warning stuck',
    ['Stuck: ', stepButton(longest.step, job), ` has been in one call for ${format.duration(longest.millis)}${others}.`],
    null, frames && ['Where it is', frames]);
}

function banner(kind, headline, message, folded) {
  return element('div', `banner ${kind}`,
    element('p', 'headline', ...headline),
    message ? element('p', 'message', message) : null,
    folded ? element('details', '', element('summary', '', folded[0]), element('pre', '', folded[1])) : null);
}
