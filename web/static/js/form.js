// Forms: fields that apply only sometimes, the error summary, and ticking all rows.
{
  const applyConditions = () => {
    for (const element of document.querySelectorAll("[data-when]")) {
      const part = /** @type {HTMLElement} */ (element);
      const control = part.closest("form")?.elements.namedItem(part.dataset.when ?? "");
      if (!(control instanceof HTMLInputElement || control instanceof HTMLSelectElement)) continue;
      const unticked = control instanceof HTMLInputElement && control.type === "checkbox" && !control.checked;
      const value = unticked || control.disabled ? "" : control.value;
      // A part with an error stays, so that the error can be mended.
      part.hidden = !(part.dataset.is ?? "").split("|").includes(value) && !part.querySelector("[aria-invalid]");
      for (const input of part.querySelectorAll("input, select, textarea")) {
        input.toggleAttribute("disabled", input.closest("[data-when][hidden]") !== null);
      }
    }
  };

  document.addEventListener("change", (event) => {
    applyConditions();
    const box = event.target;
    if (box instanceof HTMLInputElement && "tickAll" in box.dataset) {
      for (const other of box.closest("table")?.querySelectorAll("tbody input[type=checkbox]") ?? []) {
        /** @type {HTMLInputElement} */ (other).checked = box.checked;
      }
    }
  });

  document.addEventListener("click", (event) => {
    const link = /** @type {Element} */ (event.target).closest("#summary a[href^='#']");
    const input = link && document.getElementById(link.getAttribute("href")?.slice(1) ?? "");
    if (!input) return;
    event.preventDefault();
    for (let part = input.closest("details"); part; part = part.parentElement?.closest("details") ?? null) part.open = true;
    input.focus();
    input.scrollIntoView({ block: "center" });
  });

  document.addEventListener("htmx:afterSwap", applyConditions);
  applyConditions();
}
