// "Find a step". Enter goes to the next match, Shift+Enter to the one before, and Tab to its box.

export class Finder {
  #input;
  #count;
  #graph;
  /** The place among the matches of the one in view; undefined until the text has been sought. */
  #place;

  constructor(input, count, graph) {
    this.#input = input;
    this.#count = count;
    this.#graph = graph;
    input.addEventListener('input', () => {
      this.#place = undefined;
      this.#showCount(this.#matches());
    });
    input.addEventListener('keydown', (event) => {
      if (event.key === 'Enter') this.#move(event.shiftKey ? -1 : 1);
      if (event.key === 'Tab' && !event.shiftKey && this.#place !== undefined && graph.focusSelected()) {
        event.preventDefault();
      }
    });
  }

  get #wanted() {
    return this.#input.value.trim().toLowerCase();
  }

  /** The positions of the steps whose name holds the text; first those that hold it as a whole name. */
  #matches() {
    const wanted = this.#wanted;
    const names = wanted ? this.#graph.steps.map((step) => step.name.toLowerCase()) : [];
    const whole = (position) => `/${names[position]}/`.includes(`/${wanted}/`);
    return [...names.keys()].filter((position) => names[position].includes(wanted)).sort((a, b) => whole(b) - whole(a));
  }

  #move(by) {
    const found = this.#matches();
    if (found.length > 0) {
      this.#place = ((this.#place ?? (by > 0 ? -1 : 0)) + by + found.length) % found.length;
      this.#graph.goTo(found[this.#place]);
    }
    this.#showCount(found);
  }

  #showCount({ length }) {
    const matches = length === 1 ? '1 match' : `${length || 'No'} matches`;
    const text = this.#place === undefined ? matches : `${this.#place + 1} of ${length}`;
    this.#count.textContent = this.#wanted ? text : '';
  }
}
