import { readFile } from "node:fs/promises";
import { accessible, expect, fill, follow, login, press, test } from "./support/portal.js";

test("a table with mistakes is mapped, fixed, sent and exported", async ({ page }) => {
  const table = (await readFile("docs/samples/begleitscheine.csv", "utf8"))
    .replace("Masse (kg)", "Netto")
    .replace("1.240,5", "1.240")
    .replace("380,25", "380")
    .replace("24.11.2026", "31.02.2026");
  test.slow();
  await login(page, "waste");
  await follow(page, "Importe");
  await accessible(page);
  await page.getByLabel("Datei", { exact: true }).setInputFiles({ name: "november.csv", mimeType: "text/csv", buffer: Buffer.from(table) });
  await press(page, "Hochladen und prüfen");

  await page.getByLabel("Netto").selectOption({ label: "Masse (kg)" });
  await accessible(page);
  await press(page, "Weiter zur Vorschau");
  await page.getByLabel("Tausender").check();
  await accessible(page);
  await press(page, "So lesen");
  await expect(page.getByRole("link", { name: "1 Fehlerhaft" })).toBeVisible();

  await follow(page, "Berichtigen");
  await accessible(page);
  await fill(page, { start: "24.11.2026" });
  await press(page, "Zeile prüfen und in die Vorschau übernehmen");
  await press(page, "Übernehmen und senden");
  await expect(page.locator(".facts")).toHaveText(/^Angenommen\s*3$/, { timeout: 30_000 });
  await accessible(page);

  // The export follows a filter that was typed without loading the page again.
  await follow(page, "Begleitscheine");
  await page.locator("#f-q").pressSequentially("90226");
  await expect(page.getByText("Treffer: 1", { exact: true }).first()).toBeVisible();
  const download = page.waitForEvent("download");
  await follow(page, "Export als CSV");
  const lines = (await readFile(await (await download).path(), "utf8")).trim().split("\r\n");
  expect(lines).toHaveLength(2);
  expect(lines[1]).toContain("Behälter beschädigt");
});

test("a token is made, works and is revoked", async ({ page, request }) => {
  await login(page, "grants", "admin");
  await follow(page, "API-Token");
  await fill(page, { name: "Buchhaltung" });
  await press(page, "Token erstellen");
  const headers = { Authorization: `Bearer ${await page.locator("#secret").textContent()}` };
  await accessible(page);
  expect((await request.get("/api/v1/kinds", { headers })).status()).toBe(200);
  await page.getByRole("row", { name: "Buchhaltung" }).getByRole("button").click();
  await expect(page.getByText("Das Token ist widerrufen.").first()).toBeVisible();
  expect((await request.get("/api/v1/kinds", { headers })).status()).toBe(401);
});
