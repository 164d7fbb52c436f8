// Uses the OpenAPI page in headless Chromium, which enforces its Content-Security-Policy: node docs.js URL
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const [site] = process.argv.slice(2);
const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
  args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  await page.addInitScript(() => {
    window.refused = [];
    addEventListener("securitypolicyviolation", (event) => refused.push(`${event.effectiveDirective} ${event.blockedURI}`));
  });

  await page.goto(`${site}/docs`);
  const greeting = page.locator("#operations-Accounts-Accounts_greeting");
  await greeting.locator(".opblock-summary-control").click();
  await greeting.getByRole("button", { name: "Try it out" }).click();
  await greeting.getByRole("button", { name: "Execute" }).click();
  await greeting.getByText("Hello, guest").waitFor();
  await page.getByText("Searches the directory.").click();
  await page.getByRole("button", { name: "Authorize", exact: true }).click();
  await page.getByText("Available authorizations").waitFor();
  assert.deepEqual(await page.evaluate(() => refused), []);

  // Any other script is refused.
  await page.evaluate(() => document.body.append(Object.assign(document.createElement("script"), { text: "ran = true" })));
  assert.equal(await page.evaluate(() => window.ran), undefined);
} finally {
  await browser.close();
}
