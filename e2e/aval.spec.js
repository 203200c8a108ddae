import { readFile } from "node:fs/promises";
import { accessible, expect, fill, follow, input, login, press, test } from "./support/portal.js";

const state = (page) => page.locator("#state");

test("an order goes from the proposal to the weighing slip, and the client sees each step arrive", async ({ page, browser, demo }) => {
  test.slow();
  const context = await browser.newContext({ baseURL: demo.url, locale: "de-AT" });
  const supplier = await context.newPage();
  await login(page, "waste");
  await login(supplier, "hauler");
  await follow(supplier, "Eingang");

  await page.goto("/t/waste/matchings/new");
  await input(page, "partner").selectOption({ label: "Beispiel Transporte GmbH" });
  await expect(input(page, "supplier.material")).toBeHidden();
  await fill(page, { "client.material": "Bremsflüssigkeit", "client.performancePlace": "Linz", "client.materialUnit": "kg" });
  await accessible(page);
  await press(page, "Vorschlagen");

  await supplier.getByRole("row", { name: /Bremsflüssigkeit/ }).getByRole("link").click();
  await follow(supplier, "Bestätigen");
  await fill(supplier, { "supplier.material": "SN 54120" });
  await accessible(supplier);
  await press(supplier, "Bestätigen");
  await expect(page.getByRole("row", { name: "Stoff Bremsflüssigkeit SN 54120" })).toBeVisible();
  await accessible(page);

  await follow(page, "Neuer Auftrag");
  await fill(page, { orderNumberClient: "B-4711" });
  await press(page, "Beauftragen");
  await page.evaluate(() => (document.body.dataset.unreloaded = "true"));

  await follow(supplier, "Eingang");
  await accessible(supplier);
  await follow(supplier, "B-4711");
  for (const [step, reached] of [["Annehmen", "Angenommen"], ["Avisieren", "Avisiert"]]) {
    await follow(supplier, step);
    await press(supplier, step);
    await expect(state(page)).toHaveText(reached);
  }
  await follow(supplier, "Rückmelden");
  await fill(supplier, { materialAmount: "412,5", documentType: "leist" });
  await supplier.getByRole("option", { name: "Leistungsschein (AD.1.101)" }).click();
  await input(supplier, "file").setInputFiles({ name: "Wiegeschein.pdf", mimeType: "application/pdf", buffer: Buffer.from("%PDF-1.4 Schein") });
  await accessible(supplier);
  await press(supplier, "Rückmelden");

  await expect(state(page)).toHaveText("Rückgemeldet");
  await expect(page.getByText("412,5 kg")).toBeVisible();
  await expect(page.locator("body")).toHaveAttribute("data-unreloaded");
  await accessible(page);
  const download = page.waitForEvent("download");
  await follow(page, "Wiegeschein.pdf");
  expect(await readFile(await (await download).path(), "utf8")).toBe("%PDF-1.4 Schein");
  await context.close();
});

test("the dispatcher announces many at once, on a narrow screen", async ({ page }) => {
  await login(page, "hauler", "admin");
  await page.setViewportSize({ width: 360, height: 800 });
  await page.goto("/t/hauler/aval/day");
  await accessible(page);
  for (const order of ["A-1006", "A-1007"]) await page.getByRole("checkbox", { name: order }).check();
  await press(page, "Auswahl avisieren");
  await expect(page.getByText("Avisiert: 2.")).toBeVisible();

  for (const path of ["aval/partners", "aval/partners/edit", "aval/catalogues", "orders", "orders/new", "matchings/new?contract"]) {
    await page.goto(`/t/hauler/${path}`);
    await accessible(page);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBeLessThanOrEqual(360);
  }
});
