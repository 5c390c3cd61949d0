// With 100,000 messages in the journal: from opening the page until its list and send box are there.

import { Site, frame, waitFor } from '../browser/site.js';

const messages = 100_000;
const site = new Site();
try {
  const gateway = await site.gateway('N0CALL', await site.dvPlugins());
  await site.hear(Buffer.concat(Array.from({ length: messages }, (_, number) => frame(`Report number ${number}.`, `N${number % 300}AA`))));
  await waitFor(async () => (await (await fetch(`${gateway.url}api/history?limit=1`)).text()).includes(`${messages - 1}.`));
  await gateway.kill();
  await gateway.start();
  const times = { traffic: [], heard: [], 'a search for the oldest': [] };
  for (let run = 0; run < 5; run++) {
    const page = await site.open('about:blank');
    const timed = async (name, action, words) => {
      const began = performance.now();
      await action();
      await page.waitForFunction(wanted => document.body.textContent.includes(wanted), words);
      times[name].push(performance.now() - began);
    };
    await timed('traffic', () => page.goto(gateway.url), `number ${messages - 1}.`);
    await timed('a search for the oldest', () => page.getByLabel('Search the history').fill('number 0.'), 'number 0.');
    await timed('heard', () => page.goto(`${gateway.url}#heard`), 'N299AA');
    await page.close();
  }
  for (const [name, all] of Object.entries(times)) {
    const median = all.sort((a, b) => a - b)[2];
    console.log(`${name}: ${median.toFixed(0)} ms; within a second: ${median < 1000 ? 'met' : 'missed'}`);
  }
} finally {
  await site.stop();
}
