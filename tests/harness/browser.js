// Chromium for the Python tests. Each line of input is one step as JSON, and gets one line back.

import { existsSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from 'playwright-core';

const executablePath = process.env.PATH.split(':').map(folder => path.join(folder, 'chromium')).find(existsSync);
const browser = await chromium.launch({ executablePath, args: ['--disable-background-networking'] });
const page = await browser.newPage({ locale: 'en-US' });
page.on('dialog', dialog => dialog.accept());

const starting = words => new RegExp(`^${words}\\b`);
const steps = {
  open: url => page.goto(url),
  choose: words => page.getByRole('button', { name: words, exact: true })
    .or(page.getByRole('link', { name: starting(words) })).first().click(),
  fill: (label, text) => page.getByLabel(label, { exact: true }).fill(text),
  see: (...words) => words.reduce((found, each) => found.filter({ hasText: each }),
    page.locator('header, main tr, main li, main p, main h1, main div:not(:has(div))')).first().waitFor({ timeout: 180_000 }),
};

for await (const line of createInterface({ input: process.stdin })) {
  const [name, ...given] = JSON.parse(line);
  console.log(JSON.stringify(await steps[name](...given).then(() => null,
    async error => `${error.message}\nThe page shows:\n${await page.locator('body').innerText()}`)));
}
await browser.close();
