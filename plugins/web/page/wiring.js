// The wiring as a diagram: each radio's chain of links on the left, the bus, and the bridges.

import { badge, h } from './dom.js';
import { pairs } from './format.js';
import { gateway, stateOf } from './gateway.js';

/** @import { Instance } from './gateway.js' */

/** @type {Set<string>} Whose details are open, through every redrawing. */
const opened = new Set();

/** @param {Instance} instance */
function box({ name, type, summary, events }) {
  const { up, reason, counters: { backlog, queued, ...counters } = {} } = stateOf(name, 'health') ?? {};
  const states = events.flatMap(event => event === 'health' ? [] : stateOf(name, event) ?? []);
  const toggle = (/** @type {any} */ event) => event.target.open ? opened.add(name) : opened.delete(name);
  return h('div', { class: `node ${up ? '' : 'down'}` },
    h('p', { class: 'meta' }, h('strong', {}, name), h('span', { class: 'hint' }, type !== name && type),
      badge(up ? 'up' : 'down', up ? 'good' : 'bad')),
    h('p', { class: up ? 'hint' : 'problem' }, reason || summary),
    h('p', { class: 'badges' }, backlog !== undefined && badge(`backlog ${backlog}`, backlog > 100 ? 'warn' : ''),
      queued > 0 && badge(`${queued} queued`, 'warn')),
    Object.keys(counters).length + states.length > 0 &&
      h('details', { open: opened.has(name), toggle }, h('summary', {}, 'Details'), pairs(counters), states.map(pairs)));
}

/** @param {Instance} instance @returns {HTMLElement} */
function chain(instance) {
  const carried = gateway.instances.filter(each => each.link.split('.')[0] === instance.name);
  return h('li', { class: instance.kind === 'transport' ? 'off-bus' : '' }, box(instance),
    carried.length > 0 && h('ul', { 'aria-label': `On ${instance.name}` }, carried.map(chain)));
}

export function wiringDiagram() {
  const roots = gateway.instances.filter(each => !each.link);
  return h('div', { class: 'wiring' },
    h('ul', { class: 'radios', 'aria-label': 'Radios and their protocols' }, roots.filter(each => each.kind !== 'bridge').map(chain)),
    h('p', { class: 'bus' }, 'bus'),
    h('ul', { class: 'bridges', 'aria-label': 'Bridges and routes' }, roots.filter(each => each.kind === 'bridge').map(chain)));
}
