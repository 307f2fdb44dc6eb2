// Calls the instance, and shows what goes wrong in the bar at the top.

import * as format from './format.js';

const POLL_MILLIS = 1000;
const PROBLEM_MILLIS = 6000;

/** With no answer to any call for this long, the page no longer passes its figures off as live. */
const STALE_MILLIS = 4000;

/** Longer than any call may take, which includes the longest recording. */
const GIVE_UP_MILLIS = 90_000;

export const jobUrl = (id) => `/console/api/jobs/${encodeURIComponent(id)}`;

export class NoAnswer extends Error {}

export class Refused extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

let answered = Date.now();

function showStale(stale) {
  document.body.classList.toggle('stale', stale);
  const warning = `The instance does not answer. What you see is from ${format.moment(answered)}. Trying again.`;
  const bar = document.getElementById('stale');
  if (stale === bar.hidden) bar.textContent = stale ? warning : '';
  bar.hidden = !stale;
}

export async function call(url, options) {
  const before = answered;
  const watch = setTimeout(() => answered === before && showStale(true), STALE_MILLIS);
  const response = await fetch(url, { signal: AbortSignal.timeout(GIVE_UP_MILLIS), ...options }).catch((cause) => {
    if (cause.name !== 'AbortError') showStale(true);
    throw new NoAnswer('The instance does not answer.', { cause });
  }).finally(() => clearTimeout(watch));
  answered = Date.now();
  showStale(false);
  // The login has ended. The same address now shows the form, which says why.
  if (response.status === 401) location.reload();
  if (!response.ok) {
    const reply = await response.json().catch(() => null);
    throw new Refused(response.status, reply?.messages[0].message ?? `The instance answered ${response.status}.`);
  }
  return response;
}

export const get = async (url) => (await call(url)).json();

export const ask = async (url, request, signal) =>
  (await call(url, { method: 'POST', body: JSON.stringify(request), ...(signal && { signal }) })).json();

let fading;

/** Runs a task. A failure stays in view for a while, or for as long as it recurs. */
export async function attempt(task) {
  try {
    await task();
  } catch (error) {
    if (error instanceof NoAnswer) return;
    const problem = document.getElementById('problem');
    problem.textContent = error.message;
    clearTimeout(fading);
    fading = setTimeout(() => problem.replaceChildren(), PROBLEM_MILLIS);
  }
}

/** Runs a task now and then every second, while the tab is in view, until the signal aborts. */
export async function poll(task, signal) {
  while (!signal.aborted) {
    if (!document.hidden) await attempt(task);
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLIS));
  }
}
