// Builds elements. Strings become text nodes, so no name from a job is ever read as markup.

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
    if (!old) parent.append(child);
    else if (old.isEqualNode(child)) return;
    else if (child.nodeType === Node.ELEMENT_NODE && old.cloneNode().isEqualNode(child.cloneNode())) {
      update(old, ...child.childNodes);
    } else old.replaceWith(child);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

export function stateBadge(state) {
  return element('span', `state ${state}`, state[0] + state.slice(1).toLowerCase());
}
