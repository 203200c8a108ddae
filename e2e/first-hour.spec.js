import { test as base } from "@playwright/test";
import { accessible, expect, fill, follow, input, launch, press } from "./support/portal.js";

// This follows "Without the demo" in the README, step by step.
base("the checklist leads from an empty portal to the first accepted report", async ({ page }) => {
  const sandbox = await launch("sandbox");
  const portal = await launch("serve", "--sandbox-url", sandbox.url);
  try {
    await page.goto(portal.url);
    await accessible(page);
    await fill(page, {
      organisation: "Beispiel Entsorgung GmbH",
      slug: "beispiel",
      name: "Erste Person",
      email: "erste@example.org",
      password: "ein langes Passwort",
    });
    await press(page, "Einrichten");

    await follow(page, "Bereiche wählen");
    await page.getByRole("checkbox", { name: "Begleitscheine" }).check();
    await press(page, "Speichern");
    await follow(page, "Start");
    await accessible(page);

    await follow(page, "Eigene GLN eintragen");
    await fill(page, { "ebsm.gln": "9008390271261", "ebsm.postcode": "4860" });
    await press(page, "Speichern");
    await follow(page, "Start");

    await page.getByRole("link", { name: /Verbindung einrichten/ }).click();
    await input(page, "environment").selectOption("sandbox");
    await fill(page, { user: "beispiel", password: "sandbox" });
    await input(page, "consent").check();
    await press(page, "Einwilligen und speichern");
    await expect(page.getByText("die Verbindung funktioniert")).toBeVisible();
    await follow(page, "Start");
    await expect(page.getByText("erledigt", { exact: true })).toHaveCount(2);

    await page.getByRole("link", { name: /erfassen/ }).click();
    const today = new Date().toLocaleDateString("de-AT", { timeZone: "Europe/Vienna" });
    await fill(page, {
      "waste.type": "54102",
      "waste.mass": "120",
      "sender.gln": "9008390167465",
      "loading.postcode": "4840",
      "carriers.1.gln": "9008390233214",
      start: today,
      received: today,
    });
    await press(page, "Weiter zur Prüfung");
    await press(page, "Jetzt senden");
    await expect(page.locator("#state")).toHaveText("Angenommen");

    await follow(page, "Start");
    await expect(page.getByRole("heading", { name: "Gemeldete Massen" })).toBeVisible();
    await expect(page.getByText("Ihre ersten Schritte")).toHaveCount(0);
    await accessible(page);
  } finally {
    await Promise.all([portal.stop(), sandbox.stop()]);
  }
});
