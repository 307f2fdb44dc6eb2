// Builds elements. Strings become text nodes, so no name from a job is ever read as markup.

import * as format from './format.js';

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((child) => child != null));
  return made;
}

export function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children);
  return made;
}

/** Shows a template as the page, and returns its elements by their data-part. */
export function showTemplate(id) {
  const main = document.querySelector('main');
  main.replaceChildren(document.getElementById(id).content.cloneNode(true));
  const parts = [...main.querySelectorAll('[data-part]')];
  return Object.fromEntries(parts.map((part) => [part.dataset.part, part]));
}

/** Gives the parent these children. What is unchanged stays, with its focus and selected text. */
export function update(parent, ...children) {
  children.forEach((child, index) => {
    const old = parent.childNodes[index];
    if (old?.open && child.nodeName === 'DETAILS') child.open = true;
    if (!old) parent.append(child);
    else if (old.isEqualNode(child)) return;
    else if (child.nodeType === Node.ELEMENT_NODE && old.cloneNode().isEqualNode(child.cloneNode())) {
      update(old, ...child.childNodes);
    } else old.replaceWith(child);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

export const phaseName = (phase) => (phase === 'SILENT' ? 'Not reporting' : phase[0] + phase.slice(1).toLowerCase());

export const phaseBadge = (phase) => element('span', `state ${phase}`, phaseName(phase));

/** A button that tells the job's page what to do through its data. */
export function button(className, text, data) {
  const made = element('button', className, text);
  Object.assign(made.dataset, data);
  return made;
}

/** A step's name, which leads to its box. A step inside an SDK harness has none. */
export function stepButton(name, job) {
  const step = job.steps.findIndex((one) => one.name === name);
  const made = step < 0 ? element('span', '', name) : button('link', format.stepName(name), { step });
  made.title = name;
  return made;
}
