import { accessible, expect, fill, follow, input, login, press, test } from "./support/portal.js";

const today = new Intl.DateTimeFormat("sv", { timeZone: "Europe/Vienna" }).format(new Date());

// Picks by keyboard alone: types, waits for the suggestion, and takes it.
async function pick(page, path, text, suggestion) {
  await input(page, path).focus();
  await page.keyboard.type(text);
  await expect(page.getByRole("listbox").getByRole("option").first()).toContainText(suggestion);
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
}

async function untilAccepted(page, card, count) {
  await expect(async () => {
    await page.reload();
    await expect(page.locator("section.card", { hasText: card }).first().getByText("Angenommen")).toHaveCount(count, { timeout: 200 });
  }).toPass();
}

test("a chain is entered once, drawn and sent", async ({ page }) => {
  await login(page, "waste");
  await follow(page, "Strecke und Tour");
  await accessible(page);
  await follow(page, "Sammeltour mit Streckengeschäft");
  await pick(page, "waste.type", "altöl", "54102");
  await pick(page, "stops.1.gln", "autoh", "Autohaus");
  await expect(input(page, "stops.1.place.postcode")).toHaveValue("4840");
  await fill(page, { "stops.2.gln": "Musterhof" });
  await press(page, "+ Übergeber hinzufügen");
  await expect(input(page, "stops.3.gln")).toBeVisible();
  await fill(page, {
    "stops.1.mass": "100", "stops.2.mass": "20,5", "stops.3.gln": "Metallbau", "stops.3.mass": "3",
    "receiver.gln": "Raffinerie", "unloading.postcode": "4470", start: today, received: today,
  });
  await accessible(page);
  await press(page, "Begleitscheine anlegen");

  const links = page.locator(".chain > li");
  await expect(links).toHaveText([/Autohaus/, /Musterhof Dvořák/, /Metallbau/, /123,5\skg.*Raffinerie/, "Ende der Kette"]);
  await accessible(page);
  const first = page.url();
  await press(page, "Ganze Kette senden");
  await expect(page.getByText("Zum Senden übergeben: 4")).toBeVisible();
  await page.goto(first);
  await untilAccepted(page, "Ende der Kette", 4);
});

test("a note is entered by keyboard, split and compared with the EDM", async ({ page }) => {
  await login(page, "waste");
  await page.goto("/t/waste/notes/new");
  await pick(page, "waste.type", "5492", "54926");
  await page.keyboard.press("Tab");
  await page.keyboard.type("500");
  await pick(page, "sender.gln", "mueller", "Lackiererei");
  await fill(page, { start: today, received: today });
  await page.keyboard.press("Enter");
  await expect(page.getByText("Die Prüfung hat keine Fehler gefunden.")).toBeVisible();
  await press(page, "Jetzt senden");
  await expect(page.locator("#state")).toHaveText("Angenommen");
  const original = page.url();

  await page.getByText("Weitere Schritte").click();
  await accessible(page);
  await follow(page, "Aufteilen (Splitting)");
  await pick(page, "parts.1.type", "spray", "59803");
  await fill(page, { "parts.1.mass": "12,5" });
  await accessible(page);
  await press(page, "Aufteilen");
  await expect(page.getByRole("row", { name: /Original.*487,5\skg/ })).toBeVisible();
  await accessible(page);
  await press(page, "Alle Teile senden");
  await expect(page.getByText("Zum Senden übergeben: 2")).toBeVisible();
  await page.goto(original);
  await untilAccepted(page, "Splitting", 2);

  await page.getByText("Weitere Schritte").click();
  await press(page, "Mit dem EDM abgleichen");
  await expect(page.getByText("denselben Inhalt wie Fassung 2")).toBeVisible();
  await accessible(page);
});

test("a list update reaches the picker", async ({ page }) => {
  await login(page, "waste", "admin");
  await follow(page, "Codelisten");
  await press(page, "Jetzt auf Änderungen prüfen");
  await expect(page.locator("#live").getByText("Zuletzt geprüft")).toBeVisible();
  await accessible(page);

  // Other tests share this demo, so the list that changes is one that they do not use.
  const list = "GTIN;Bezeichnung\n9008390101346;Infektiöse Erreger\n9008399999029;Neue Gruppe\n";
  await input(page, "file").setInputFiles({ name: "gruppen.csv", mimeType: "text/csv", buffer: Buffer.from(list) });
  await press(page, "Hochladen");
  await expect(page.getByRole("heading", { name: "Kontaminationsgruppen" })).toBeVisible();
  await page.getByText("Spalten zuordnen").click();
  await page.getByLabel("Stichwort", { exact: true }).pressSequentially("neue");
  await expect(page.locator("#results")).toContainText("Einträge: 1");
  await accessible(page);

  await page.goto("/t/waste/notes/new");
  await expect(input(page, "waste.contamination.1.group").locator("option")).toHaveText(["–", "Infektiöse Erreger", "Neue Gruppe"]);
});

test("master data, the register and fetching are accessible", async ({ page }) => {
  await login(page, "waste");
  for (const path of ["partners", "partners/1", "sites", "register", "notes/fetch", "notes/1/cancel"]) {
    expect((await page.goto(`/t/waste/${path}`))?.status()).toBe(200);
    await accessible(page);
  }
});
