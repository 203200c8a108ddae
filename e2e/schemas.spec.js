import { readFile } from "node:fs/promises";
import { accessible, expect, follow, login, press, test } from "./support/portal.js";

test("an administrator fits a schema package, uses it, and goes back", async ({ page }) => {
  const own = await readFile("domain/ebsm/schema/ebsm.xsd", "utf8");
  const notifier = '<xs:element name="NotifierPartyID"';
  const official = own
    .replace("<xs:schema ", '<xs:schema targetNamespace="urn:official" xmlns="urn:official" ')
    .replace('"HandOverPartyRemark"', '"Remark"')
    .replace(notifier, `<xs:element name="Release" type="xs:int"/>${notifier}`);

  await login(page, "waste", "admin");
  await follow(page, "Schemapakete");
  await accessible(page);
  await page.getByRole("link", { name: "Paket hochladen EDM eBegleitschein" }).click();
  await accessible(page);
  await page.getByLabel("ZIP-Archiv").setInputFiles({ name: "official.xsd", mimeType: "text/xml", buffer: Buffer.from(official) });
  await press(page, "Hochladen und prüfen");
  await expect(page.getByText("Nicht alles passt.")).toBeVisible();
  await accessible(page);

  await page.setViewportSize({ width: 360, height: 740 });
  expect(await page.locator("html").evaluate((html) => html.scrollWidth)).toBe(360);
  await page.getByLabel("Name im Schema für WasteTransportMaterialMovement/HandOverPartyRemark").selectOption("Remark");
  await page.getByLabel("Fester Wert für").fill("3");
  await press(page, "Speichern und neu prüfen");
  await expect(page.getByText("Alle Musternachrichten passen zum Paket.")).toBeVisible();
  await accessible(page);

  await press(page, "Diese Version verwenden");
  await expect(page.getByText("Hochgeladenes Paket, Version")).toBeVisible();
  await press(page, "Rekonstruktion verwenden");
  await expect(page.getByText("Ab sofort gilt die Rekonstruktion.")).toBeVisible();
  await accessible(page);
});
