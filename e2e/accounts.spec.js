import { createHmac } from "node:crypto";
import { accessible, expect, fill, follow, input, login, press, test } from "./support/portal.js";

/**
 * The code that an authenticator app shows for a key, some 30-second steps from now (RFC 6238).
 * @param {string} key
 * @param {number} steps
 */
function code(key, steps) {
  const bits = [...key.replaceAll(" ", "")].map((c) => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(c).toString(2).padStart(5, "0")).join("");
  const counter = Buffer.alloc(8);
  counter.writeUInt32BE(Math.floor(Date.now() / 30_000) + steps, 4);
  const mac = createHmac("sha1", Buffer.from((bits.match(/.{8}/g) ?? []).map((byte) => parseInt(byte, 2)))).update(counter).digest();
  return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
}

test("an invited person chooses a password and adds a second factor", async ({ page }) => {
  const person = { email: "eingeladen@example.org", password: "ein langes Passwort" };
  await login(page, "hauler", "admin");
  await follow(page, "Benutzer");
  await follow(page, "Person einladen");
  await fill(page, { name: "Neue Person", email: person.email });
  await press(page, "Einladen");
  await accessible(page);
  await page.goto(await page.getByLabel("Persönlicher Link").inputValue());
  await accessible(page);
  await fill(page, { password: person.password });
  await press(page, "Annehmen");

  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto("/account");
  await accessible(page);
  expect(await page.locator("html").evaluate((html) => html.scrollWidth)).toBe(360);
  await follow(page, "Einrichten");
  await accessible(page);
  const key = await page.locator("#totp-key").innerText();
  await fill(page, { code: code(key, 0) });
  await press(page, "Einschalten");
  await expect(page.locator("#recovery-codes")).toBeVisible();
  await accessible(page);

  await page.goto("/login");
  await page.getByLabel("E-Mail-Adresse").fill(person.email);
  await page.getByLabel("Passwort").fill(person.password);
  await press(page, "Anmelden");
  await accessible(page);
  await fill(page, { code: code(key, 1) });
  await press(page, "Anmelden");
  await expect(page).toHaveURL(/\/t\/hauler$/);
});

test("a clerk comes in by single sign-on and downloads evidence", async ({ page }) => {
  await page.goto("/t/waste/evidence");
  await follow(page, "Mit Single Sign-on");
  await input(page, "user").fill("jemand");
  await press(page, "Anmelden / Log in");
  await expect(page.getByRole("alert")).toContainText("Benutzer oder Passwort ist falsch.");
  await expect(input(page, "user")).toHaveValue("jemand");
  await input(page, "user").fill("clerk");
  await input(page, "password").fill("sandbox");
  await press(page, "Anmelden / Log in");
  await expect(page.getByRole("heading", { name: "Nachweise" })).toBeVisible();
  await accessible(page);
  await fill(page, { from: "1.1.2020" });
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Nachweis herunterladen")]);
  expect(await download.failure()).toBeNull();
  expect(download.suggestedFilename()).toMatch(/^nachweis-waste-2020-01-01-.*\.zip$/);
});

test("the pages for auditors and for the operator are accessible", async ({ page, demo }) => {
  await login(page, "grants", "admin");
  for (const name of ["Änderungsprotokoll", "Export und Löschung"]) {
    await follow(page, name);
    await expect(page.getByRole("heading", { name, level: 1 })).toBeVisible();
    await accessible(page);
  }
  await page.goto("/login");
  await page.getByLabel("E-Mail-Adresse").fill("betrieb@demo.example");
  await page.getByLabel("Passwort").fill(demo.tenants.waste.password);
  await press(page, "Anmelden");
  await page.goto("/operator");
  await expect(page.getByRole("heading", { name: "Organisationen und Verbindungen" })).toBeVisible();
  await accessible(page);
});
