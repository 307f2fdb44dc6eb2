// The elements of the graph: boxes with their live figures, and arrows.

import { element, svgElement, update } from './dom.js';
import * as format from './format.js';
import { kindName, read, widthText } from './readings.js';

const BEND_RADIUS = 8;

export function makeBox(box) {
  const label = box.composite ? box.label : format.stepName(box.label);
  const title = element('div', 'title', element('span', 'label', label));
  if (box.composite) {
    const toggle = element('button', 'toggle', box.open ? '−' : '+');
    toggle.setAttribute('aria-label', `${box.open ? 'Fold' : 'Unfold'} ${box.path}`);
    toggle.setAttribute('aria-expanded', box.open);
    title.append(toggle);
  }
  const made = box.open
    ? element('div', 'group', title)
    : element('div', box.composite ? 'box folded' : 'box', title, element('div', 'figures'), element('div', 'queue'));
  made.tabIndex = 0;
  Object.assign(made.dataset, { path: box.path, label });
  const pixels = { left: box.corner.x, top: box.corner.y, width: box.width, height: box.height };
  Object.entries(pixels).forEach(([name, value]) => made.style.setProperty(name, `${value}px`));
  return made;
}

export function showFigures(shape, box, job) {
  const reading = read(box, job);
  const wide = reading.widths.some((width) => width !== 1);
  const kind = box.composite ? format.count(box.steps.length, 'step') : kindName(reading.steps[0]);
  update(shape.querySelector('.figures'),
    element('div', '',
      element('span', 'kind', kind),
      element('span', wide ? 'width wide' : 'width', `×${widthText(reading.widths)}`),
      element('span', 'time', timeText(reading))),
    element('div', '', flow('in', reading.rateIn, reading.totalIn), flow('out', reading.rateOut, reading.totalOut)),
    element('div', '',
      element('span', 'watermark', reading.watermark === undefined ? '' : `◷ ${format.watermark(reading.watermark)}`),
      element('span', 'backlog', reading.backlog && `backlog ${reading.backlog}`)));
  shape.querySelector('.queue').style.width = `${100 * reading.fill}%`;
  ['pressed', 'slowest', 'stuck', 'failed'].forEach((mark) => shape.classList.toggle(mark, reading[mark]));
}

function timeText({ share, slowest, stuck }) {
  if (stuck) return 'stuck';
  return share === undefined ? '' : `${slowest ? 'slowest' : 'time'} ${format.percent(share)}`;
}

/** The rate while there is one, and else the total. */
function flow(side, rate, count) {
  if (rate === undefined && count === undefined) return element('span', side);
  return element('span', side, element('b', '', rate === undefined ? format.compact(count) : format.rate(rate)), ` ${side}`);
}

export function makeArrow({ partitioning, route }) {
  const [before, tip] = route.slice(-2);
  const angle = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  return svgElement('g', { class: `arrow ${partitioning}` },
    svgElement('path', { d: roundedPath(route) }),
    svgElement('polygon', { points: '0,0 -7,-4 -7,4', transform: `translate(${tip.x} ${tip.y}) rotate(${angle})` }));
}

function roundedPath(route) {
  const toward = (from, to, most) => {
    const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
    const share = Math.min(most / length, 0.5);
    return `${from.x + (to.x - from.x) * share} ${from.y + (to.y - from.y) * share}`;
  };
  const bends = route.slice(1, -1).map((bend, i) =>
    `L${toward(bend, route[i], BEND_RADIUS)} Q${bend.x} ${bend.y} ${toward(bend, route[i + 2], BEND_RADIUS)}`);
  return `M${route[0].x} ${route[0].y} ${bends.join(' ')} L${toward(route.at(-1), route.at(-2), 5)}`;
}
