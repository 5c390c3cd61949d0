// Every view at desktop and phone width, and the two printed pages.
// usage: node tests/browser/screenshots.js FOLDER

import path from 'node:path';
import { Site, activityLog, frame, position } from './site.js';

const file = name => path.join(process.argv[2], name);
const site = await new Site().startAll();
try {
  const screens = {
    desktop: await site.open(site.own.url, { viewport: { width: 1120, height: 720 } }),
    phone: await site.open(site.own.url, { viewport: { width: 375, height: 720 }, colorScheme: 'dark' }),
  };
  await site.hear(frame('Net is open, check in with your location', 'N0BBB'));
  await site.hear(position('N0CCC'));
  const { message_id: id } = await site.field.ask('hf/send', activityLog);
  await site.own.ask('dv/send', { text: 'Shelter 4 needs 12 cots by 1800Z', to: 'N0BBB' });
  await site.hear(frame('Copied, cots are on the way', 'N0BBB'));
  await site.own.ask('hf/send', { recipients: ['N0AAA'], form: 'ICS 213', subject: 'Cots are coming', values: { message: 'By 1800Z' } });
  const views = ['traffic', 'heard', 'mailbox', 'mailbox/hf/outbox', `message/hf/${id}`, 'compose/hf', `compose/hf/reply/${id}`, 'rig', 'station', 'log'];
  for (const [screen, page] of Object.entries(screens)) {
    for (const [number, view] of views.entries()) {
      await page.goto(`${site.own.url}#${view}`);
      await page.waitForTimeout(700);
      await page.screenshot({ path: file(`${screen}-${number}.png`), fullPage: true });
      if (screen === 'desktop' && /^(log|message)/.test(view)) await page.pdf({ path: file(`print-${number}.pdf`) });
    }
  }
} finally {
  await site.stop();
}
