// The ICS 309 communications log.

import { call } from './api.js';
import { download, emptyState, fill, h, labelled, reasonOf, table } from './dom.js';
import { harmless } from './format.js';
import { gateway } from './gateway.js';
import { readSheet } from './sheet.js';
import { keep, recall } from './storage.js';

/** @import { Fields } from './api.js' */

const dayMs = 86_400_000;
const headings = { incident: 'Incident name', net: 'Radio net', operator: 'Radio operator' };

/** @param {HTMLElement} root */
export function showLog(root) {
  const moment = (/** @type {number} */ time) =>
    h('input', { type: 'datetime-local', required: true, value: new Date(time).toISOString().slice(0, 16) });
  const [since, until] = [moment(Date.now() - dayMs), moment(Math.ceil(Date.now() / dayMs) * dayMs)];
  /** @type {Record<string, string>} */
  const names = recall('log') ?? {};
  const [heading, entries] = [h('div'), h('div')];
  const period = () => ({ since: `${since.value}:00Z`, until: `${until.value}:00Z` });
  const complain = (/** @type {unknown} */ error) => fill(entries, h('p', { class: 'problem', role: 'alert' }, reasonOf(error)));

  function drawHeading() {
    const labels = { ...headings, station: 'Station', since: 'Operational period from (UTC)', until: 'To (UTC)' };
    fill(heading, readSheet(Object.entries(labels).map(([key, label]) => ({ key, label, kind: 'text' })),
      { ...names, station: gateway.callsign, since: since.value.replace('T', ' '), until: until.value.replace('T', ' ') }));
  }

  async function load() {
    if (!since.value || !until.value) return;
    drawHeading();
    const asked = JSON.stringify(period());
    /** @type {{rows: Fields[]}} */
    const { rows } = await (await call('log', period())).json();
    if (asked !== JSON.stringify(period())) return;
    fill(entries, rows.length === 0 ? emptyState('No messages in this period', 'Choose an earlier start. Times are UTC.')
      : table('Messages', ['Time (UTC)', 'From', 'To', 'Message'], rows.map(row => [
        h('time', {}, row.time.slice(0, 19).replace('T', ' ')), harmless(row.from), harmless(row.to),
        harmless(row.message) + (['sent', 'received'].includes(row.direction) ? '' : ` (${row.direction})`)]), 'cards ruled'));
  }

  async function saveCsv() {
    // Excel goes by the computer's own way of writing numbers.
    const separator = (0.5).toLocaleString().includes(',') ? 'semicolon' : 'comma';
    download(await (await call('log.csv', { ...period(), separator })).blob(),
      `ics-309-${gateway.callsign}-${since.value.slice(0, 10)}.csv`);
  }

  const nameField = (/** @type {[string, string]} */ [key, label]) => labelled(label, h('input', {
    value: names[key] ?? '',
    input: event => {
      names[key] = event.target.value;
      keep('log', names);
      drawHeading();
    },
  }));
  const blank = (/** @type {string} */ label) => ({ key: label, label, kind: /** @type {const} */ ('text') });
  for (const input of [since, until]) input.addEventListener('change', () => load().catch(complain));
  fill(root, h('h1', {}, 'Communications log (ICS 309)'),
    h('div', { class: 'card no-print' },
      h('div', { class: 'fields' }, labelled('From (UTC)', since), labelled('Until (UTC)', until), Object.entries(headings).map(nameField)),
      h('div', { class: 'row' }, h('button', { class: 'primary', click: () => load().then(() => print(), complain) }, 'Print'),
        h('button', { click: () => saveCsv().catch(complain) }, 'Download CSV'))),
    h('div', { class: 'print-only' }, heading), entries,
    h('div', { class: 'print-only' }, readSheet(['Prepared by', 'Signature', 'Date and time'].map(blank), {})));
  return load().catch(complain);
}
