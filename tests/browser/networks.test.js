// Forms of SAAMFRAM, flmsg and Winlink on one page.

import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { Site, waitFor } from './site.js';

const site = new Site();
const pat = path.join(site.folder, 'pat/N0CALL');
let page, own, field;

const see = text => page.getByText(text).first().waitFor();
const press = name => page.getByRole('button', { name, exact: true }).click();
const upload = (name, text) => page.getByLabel('A form file').setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text, 'latin1') });
const form = subject => ({ recipients: ['N0CALL'], form: 'ICS 213', subject, values: { message: '12 cots', to_position: 'Logistics' } });

before(async () => {
  const channel = await site.run('hambridge-sim', ['channel', '--listen', '0', '--rate', '1000'], '\n');
  const plugins = {
    air: { type: 'tcp', port: Number(/:(\d+)\n/.exec(channel.output)[1]) },
    hf: { type: 'saamfram', link: 'air', characters_per_second: 1000 },
    nbems: { type: 'flmsg', link: 'air', characters_per_second: 1000 },
  };
  mkdirSync(path.join(pat, 'in'), { recursive: true });
  field = await site.gateway('N0AAA', plugins);
  own = await site.gateway('N0CALL', { ...plugins, mail: { type: 'winlink', mailbox: path.dirname(pat), poll: '50ms' } }, {},
    { routes: [{ from: 'hf/form', match: { subject: 'For the EOC' }, to: 'mail/send', copy: true, with: { recipients: ['N0EOC'] } }] });
  await waitFor(() => channel.output.includes('Station 2'));
  page = await site.open(`${own.url}#mailbox`);
});
afterEach(() => assert.deepEqual(site.complaints.splice(0), []));
after(() => site.stop());

test('forms from all three are in one inbox, and each opens', async () => {
  await field.ask('hf/send', form('By SAAMFRAM'));
  await field.ask('nbems/send', form('By flmsg'));
  writeFileSync(path.join(pat, 'in/A.b2f'), 'Mid: A\r\nBody: 7\r\nFrom: N0BBB\r\nSubject: By Winlink\r\nTo: N0CALL\r\n\r\n12 cots');
  for (const [subject, network] of [['By SAAMFRAM', 'hf'], ['By Winlink', 'mail'], ['By flmsg', 'nbems']]) {
    await page.goto(`${own.url}#mailbox`);
    await see('Inbox (3)');
    await page.getByRole('row', { name: new RegExp(`${subject}.*${network}`) }).getByRole('link').click();
    await page.locator('.sheet').getByText('12 cots').waitFor();
  }
});

test('a form is saved as the file of either program, with a note of what had to move', async () => {
  for (const [program, name, content] of [['flmsg', /\.213$/, /:p1:9 Logistics/], ['Winlink', /\.b2f$/, /<message>12 cots\s+\[To position: Logistics\]/]]) {
    const [download] = await Promise.all([page.waitForEvent('download'), press(`Save for ${program}`)]);
    assert.match(download.suggestedFilename(), name);
    assert.match(readFileSync(await download.path(), 'utf8'), content);
  }
  await see('moved to_position: in message');
});

test('a file becomes a draft, which is sent on the network chosen with all of its fields', async () => {
  await page.goto(`${own.url}#mailbox`);
  await upload('letter.txt', 'Dear Pat');
  await see('letter.txt cannot be imported. It is not a form file');
  await upload('a.213', '<flmsg>4.0.20\r\n<ics213>\r\n:to:5 N0BBB\r\n:p1:7 Manager\r\n:sb:5 Caf\xe9\r\n:mg:4 Open\r\n');
  assert.equal(await page.getByLabel('Subject').inputValue(), 'Café');
  await page.getByRole('combobox', { name: 'Network' }).selectOption('mail');
  await page.waitForURL(/compose\/mail/);
  await page.getByLabel('Replied by').waitFor();
  assert.deepEqual(readdirSync(path.join(pat, 'out')), []);
  await press('Transmit');
  await see(/^Waiting$/);
  const [file] = readdirSync(path.join(pat, 'out'));
  assert.match(readFileSync(path.join(pat, 'out', file), 'latin1'), /To: N0BBB.*To position: Manager.*Open/s);
});

test('a form heard on one network is forwarded on another under its author', async () => {
  await page.goto(`${own.url}#mailbox`);
  await page.getByRole('link', { name: 'By Winlink' }).click();
  await page.getByRole('link', { name: 'Forward' }).click();
  await see('as written by N0BBB');
  await page.getByRole('combobox', { name: 'Network' }).selectOption('nbems');
  await page.waitForURL(/compose\/nbems/);
  await page.getByLabel('Recipients').fill('N0AAA');
  await waitFor(async () => await page.getByLabel('Message').inputValue() === '12 cots');
  await press('Transmit');
  await page.getByRole('row', { name: /By Winlink.*nbems.*Sent/ }).waitFor();
  const heard = await waitFor(async () => (await (await fetch(`${field.url}api/history?type=form&source=nbems`)).json()).entries[0]);
  assert.deepEqual([heard.event.author, heard.event.from, heard.event.values.message], ['N0BBB', 'N0CALL', '12 cots']);
  await page.goto(`${own.url}#traffic`);
  await page.locator('.ours', { hasText: 'By Winlink' }).getByText('Sent', { exact: true }).waitFor();
  assert.equal(await page.locator('.ours', { hasText: 'By Winlink' }).count(), 1);
});

test('a form that a route has given to Pat waits in the outbox, until Pat has sent it', async () => {
  await page.goto(`${own.url}#mailbox`);
  await page.getByRole('link', { name: /^Outbox/ }).click();
  const earlier = readdirSync(path.join(pat, 'out'));
  await field.ask('hf/send', form('For the EOC'));
  await page.getByRole('row', { name: /For the EOC.*N0EOC.*mail.*Waiting/ }).waitFor();
  assert.equal(await page.getByRole('row', { name: /Café/ }).count(), 1);
  const file = readdirSync(path.join(pat, 'out')).find(each => !earlier.includes(each));
  mkdirSync(path.join(pat, 'sent'), { recursive: true });
  renameSync(path.join(pat, 'out', file), path.join(pat, 'sent', file));
  await page.getByRole('row', { name: /For the EOC.*mail.*Sent/ }).waitFor();
  assert.equal(await page.getByRole('row', { name: /For the EOC/ }).count(), 1);
});
