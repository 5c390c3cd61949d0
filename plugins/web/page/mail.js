// The forms of every network, with the tries at sending ours folded into them.

import { ask, history, threadOf } from './api.js';
import { debounced, reasonOf } from './dom.js';
import { accepts, formSenders, hasMailbox, instanceNamed, on } from './gateway.js';

/** @import { Fields } from './api.js' */
/** @typedef {import('./outgoing.js').Outgoing & {box: string, time: string}} Mail */

/**
 * The journal stands in for the mailbox of an instance that keeps none.
 * @param {string} source
 * @returns {Promise<Fields[]>}
 */
async function entriesOf(source) {
  if (hasMailbox(source)) return (await ask(source, 'list', { limit: 2000 })).messages;
  return (await history({ source, type: 'form,sent', limit: '1000' })).filter(each => !each.peer).map(({ event = {} }) => {
    const { message_id, from, author, recipients, priority, subject, form } = event;
    return { message_id, from, author, recipients, priority, subject, form, state: 'whole', received: event.time, box: event.type === 'sent' ? 'outbox' : 'inbox' };
  });
}

/**
 * What waits in another program's outbox. The journal has no trace of it if a route put it there.
 * @param {string} instance
 * @returns {Promise<Mail[]>}
 */
async function handedOverBy(instance) {
  if (!accepts(instance, 'waiting')) return [];
  return (await ask(instance, 'waiting', {})).messages.map((/** @type {Fields} */ asked) => {
    const { message_id, since: time } = asked;
    return { instance, asked, box: 'outbox', time, response: { id: message_id, message_id, status: 'done', time } };
  });
}

/** @param {string} instance @returns {Promise<Mail[]>} */
async function mailOf(instance) {
  const handedOver = await handedOverBy(instance);
  const tries = await history({ source: instance, type: 'send,resend', limit: '300' });
  /** @type {Mail[]} */
  const all = (await entriesOf(instance)).map(entry => ({ instance, entry, box: entry.box, time: entry.received }));
  const ours = new Map(all.filter(each => each.box === 'outbox')
    .flatMap(each => [each.entry?.message_id, threadOf(each.entry?.request_id ?? '')].map(key => [key, each])));
  const seen = new Set();
  for (const { response, asked, type } of tries) {
    if (!response || response.code === 'duplicate') continue;
    const thread = threadOf(response.id);
    const known = ours.get(thread) ?? ours.get(response.message_id ?? asked?.message_id);
    // Otherwise it is done, and has been deleted since.
    const isOpen = response.status !== 'done' || instanceNamed(instance)?.kind === 'bridge';
    if (known) known.response ??= response;
    else if (!seen.has(thread) && type === 'send' && isOpen) all.push({ instance, response, asked, box: 'outbox', time: response.time });
    seen.add(thread);
  }
  const shown = new Set(all.map(each => each.entry?.message_id ?? each.response?.message_id));
  return [...all, ...handedOver.filter(each => !shown.has(each.response?.message_id))];
}

/**
 * Calls back with all forms, newest first: now, and whenever one may stand differently.
 * @param {AbortSignal} signal
 * @param {(all: Mail[], problem?: string) => void} show
 */
export function watchMail(signal, show) {
  const names = formSenders().map(each => each.name).filter(name => !hasMailbox(name) || accepts(name, 'list'));
  let loads = 0;
  async function load() {
    const number = ++loads;
    const results = await Promise.allSettled(names.map(mailOf));
    if (number !== loads || signal.aborted) return;
    const failed = results.find(each => each.status === 'rejected');
    show(results.flatMap(each => each.status === 'fulfilled' ? each.value : []).sort((a, b) => b.time.localeCompare(a.time)),
      failed && reasonOf(failed.reason));
  }
  const loadSoon = debounced(300, load, true);
  on('entry', ({ event, source }) => {
    if (names.includes(event?.source ?? source) || event?.type === 'airtime') loadSoon();
  }, signal);
  on('connection', loadSoon, signal);
  return load();
}
