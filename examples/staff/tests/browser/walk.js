// Walks through the pages in headless Chromium: node walk.js URL PASSWORD SCREENSHOT_FOLDER
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const [site, password, screenshots] = process.argv.slice(2);
const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
assert(executablePath, "put chromium on PATH, or name it in CHROMIUM");

// Another port is another origin but the same site, so the browser does send the cookie.
const elsewhere = createServer((_, response) => {
  const fields = { name: "Forged", email: "forged@example.com", department: "X", hired_on: "2020-01-01" };
  const inputs = Object.entries(fields).map(([name, value]) => `<input name="${name}" value="${value}">`);
  response.setHeader("content-type", "text/html");
  response.end(`<form method="post" action="${site}/employees/2/edit">${inputs.join("")}<button>Go</button></form>`);
});
await new Promise((listening) => elsewhere.listen(0, "127.0.0.1", listening));

const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
try {
  // Without the pages' own policy against scripts, only escaping keeps a name from running.
  const page = await browser.newPage({ viewport: { width: 1200, height: 760 }, bypassCSP: true });
  page.setDefaultTimeout(60_000);
  const surprises = [];
  page.on("dialog", (dialog) => surprises.push("a script ran") && dialog.dismiss());
  page.on("request", (request) => /^(http:\/\/127\.0\.0\.1:|data:)/.test(request.url()) || surprises.push(request.url()));
  const shoot = (name) => page.screenshot({ path: join(screenshots, `${name}.png`), fullPage: true });
  const field = (label) => page.getByLabel(label, { exact: true });
  const press = async (name) => {
    const [response] = await Promise.all([page.waitForNavigation(), page.getByRole("button", { name }).click()]);
    return response.status();
  };

  await page.goto(`${site}/employees/1/edit`);
  assert.equal(page.url(), `${site}/login`);
  await field("Username").fill("admin");
  await field("Password").fill("wrong");
  await press("Log in");
  assert.match(await page.getByRole("alert").innerText(), /wrong/);
  await shoot("1-login");
  await field("Password").fill(password);
  await press("Log in");
  assert.equal(page.url(), `${site}/employees/1/edit`);

  const name = `"><script>alert(1)</script>`;
  await field("Name").fill(name);
  await field("Email").fill("no address");
  await field("Department").fill("");
  assert.equal(await press("Save"), 400);
  assert.match(await page.locator("#email + .error").innerText(), /email/);
  assert.match(await page.locator("#department + .error").innerText(), /required/);
  assert.equal(await field("Name").inputValue(), name);
  assert.equal(await field("Email").inputValue(), "no address");
  await shoot("2-errors");

  await field("Email").fill("alder@example.org");
  await field("Department").fill("Research & Design");
  await field("Photo").setInputFiles(join(import.meta.dirname, "photo.png"));
  await press("Save");
  assert.equal(await page.getByRole("status").innerText(), `Saved ${name}.`);
  assert.equal(await page.locator(".name").first().innerText(), name);
  assert.equal(await page.locator("img.avatar").evaluate((image) => image.naturalWidth), 64);
  await shoot("3-list");
  await page.reload();
  assert.equal(await page.getByRole("status").count(), 0);

  await Promise.all([page.waitForNavigation(), page.getByRole("link", { name: "Research & Design" }).click()]);
  assert.deepEqual(await page.locator(".name").allInnerTexts(), [name]);

  // A bad date, a missing name, a taken address and ticked boxes, in German and then in English.
  const follow = (name) => Promise.all([page.waitForNavigation(), page.getByRole("link", { name }).click()]);
  for (const [language, labels, faults] of [
    ["Deutsch", ["Montag", "Freitag", "Speichern"], [/^Muss ausgefüllt/, /^Gehört schon/, /^Muss ein Datum ab 1900/]],
    ["English", ["Monday", "Friday", "Save"], [/^Name is required/, /^Belongs to/, /must be a date from 1900/]],
  ]) {
    await follow(language);
    await page.goto(`${site}/employees/new`);
    const typed = { email: "birch@example.com", department: name, hired_on: "1850-03-04" };
    for (const [id, text] of Object.entries(typed)) await page.locator(`#${id}`).fill(text);
    await field(labels[0]).check();
    await field(labels[1]).check();
    assert.equal(await press(labels[2]), 400);
    for (const [at, id] of ["name", "email", "hired_on"].entries()) {
      assert.match(await page.locator(`#${id} + .error`).innerText(), faults[at]);
    }
    assert.equal(await page.locator(".error").count(), 3);
    for (const [id, text] of Object.entries(typed)) assert.equal(await page.locator(`#${id}`).inputValue(), text);
    const ticked = await page.locator("input:checked").evaluateAll((boxes) => boxes.map((box) => box.value));
    assert.deepEqual(ticked, ["monday", "friday"]);
    await shoot(`2-errors-${language}`);
  }

  await page.goto(`http://127.0.0.1:${elsewhere.address().port}`);
  assert.equal(await press("Go"), 403);
  await shoot("4-refused");

  await page.goto(`${site}/docs`);
  await page.getByText("Searches the directory.").waitFor();
  await shoot("5-docs");

  await page.setViewportSize({ width: 390, height: 760 });
  await page.goto(site);
  await field("Name or email").fill("birch");
  await press("Search");
  assert.deepEqual(await page.locator(".name").allInnerTexts(), ["Birch Example"]);
  await shoot("6-narrow");

  await press("Log out");
  assert.match(await page.getByRole("status").innerText(), /logged out/);
  await page.goto(`${site}/employees`);
  assert.equal(page.url(), `${site}/login`);

  // With the policy in force, the pages still have their style, their photos and their forms.
  const guarded = await browser.newPage();
  guarded.on("console", (message) => message.type() === "error" && surprises.push(message.text()));
  const first = await guarded.goto(`${site}/employees`);
  assert.match(first.headers()["content-security-policy"], /default-src 'self'/);
  await guarded.getByLabel("Username").fill("admin");
  await guarded.getByLabel("Password").fill(password);
  await Promise.all([guarded.waitForNavigation(), guarded.getByRole("button", { name: "Log in" }).click()]);
  assert.equal(await guarded.locator("img.avatar").evaluate((image) => image.naturalWidth), 64);
  assert.ok(await guarded.evaluate(() => document.styleSheets[0].cssRules.length > 0));
  assert.deepEqual(surprises, []);
} finally {
  await browser.close();
  elsewhere.close();
}
