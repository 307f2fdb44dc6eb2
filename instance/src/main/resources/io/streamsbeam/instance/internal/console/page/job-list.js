// The jobs on this machine: active ones first, then the newest.

import { get, poll } from './api.js';
import { element, phaseBadge, phaseName, showTemplate, svgElement, update } from './dom.js';
import * as format from './format.js';

const MOST_ROWS = 500;

export function showJobList(filter, signal) {
  document.title = 'Jobs · streams-beam';
  const parts = showTemplate('job-list');
  let jobs = [];

  function render() {
    const wanted = parts.filter.value.trim().toLowerCase();
    const words = (job) => `${job.name} ${job.id} ${job.state} ${phaseName(job.phase)}`.toLowerCase();
    const found = jobs.filter((job) => words(job).includes(wanted));
    // A job that arrives moves the others down a row, and the focus goes with its job.
    const focused = parts.rows.querySelector('a:focus')?.getAttribute('href');
    update(parts.rows, ...found.slice(0, MOST_ROWS).map(row));
    if (focused) parts.rows.querySelector(`a[href="${focused}"]`)?.focus({ preventScroll: true });
    parts.counts.textContent = `${jobs.filter(isActive).length} active, ${jobs.length} in all`;
    parts.empty.textContent = remark(jobs.length, found.length);
    parts.empty.hidden = !parts.empty.textContent;
  }

  parts.filter.value = filter;
  parts.filter.addEventListener('input', () => {
    // In the address, the filter survives Back and a reload.
    history.replaceState(null, '', parts.filter.value ? `#/?${new URLSearchParams({ job: parts.filter.value })}` : '#/');
    render();
  });
  poll(async () => {
    jobs = await get('/console/api/jobs');
    jobs.sort((a, b) => isActive(b) - isActive(a) || b.submitted - a.submitted);
    render();
  }, signal);
}

const isActive = (job) => job.ended === undefined;

function remark(total, found) {
  if (total === 0) return 'No jobs yet. Start one with: streams-beam submit --jar app.jar --detach';
  if (found === 0) return 'No job matches the filter.';
  return found > MOST_ROWS ? `${found - MOST_ROWS} older jobs are left out. The filter finds them.` : '';
}

function row(job) {
  const link = element('a', '', job.name);
  link.href = `#/jobs/${job.id}`;
  const live = job.live && job.trend.length > 0;
  return element('tr', '',
    element('td', 'name', link),
    element('td', 'muted', job.id),
    element('td', '', phaseBadge(job.phase)),
    element('td', 'rate', live ? format.rate(job.trend.at(-1)) : ''),
    element('td', 'trend', live ? sparkline(job.trend) : null),
    element('td', '', format.moment(job.submitted)),
    element('td', '', format.runTime(job)),
    element('td', 'muted', job.startedBy));
}

function sparkline(values) {
  const top = Math.max(...values, 1e-9);
  const step = 120 / Math.max(1, values.length - 1);
  const points = values.map((value, i) => `${i * step},${22 - (20 * value) / top}`);
  return svgElement('svg', { width: 120, height: 24 }, svgElement('polyline', { points: points.join(' ') }));
}
