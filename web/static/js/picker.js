// A picker is a text input that searches a long list as one types. The server
// reads the text, so without this script a key number or a name still works.
{
  /**
   * @param {EventTarget | null} target
   * @returns {{input: HTMLInputElement, list: HTMLElement} | null}
   */
  const pickerAt = (target) => {
    const control = target instanceof Element ? target.closest(".control") : null;
    const [input, list] = [control?.querySelector("[role=combobox]"), control?.querySelector("[role=listbox]")];
    return input instanceof HTMLInputElement && list instanceof HTMLElement ? { input, list } : null;
  };

  /**
   * @param {{input: HTMLInputElement, list: HTMLElement}} picker
   * @param {boolean} open
   */
  const setOpen = ({ input, list }, open) => {
    list.hidden = !open;
    input.setAttribute("aria-expanded", String(open));
    input.removeAttribute("aria-activedescendant");
  };

  /**
   * @param {{input: HTMLInputElement, list: HTMLElement}} picker
   * @param {HTMLElement} option
   */
  const choose = (picker, option) => {
    picker.input.value = option.dataset.label ?? "";
    for (const [name, value] of Object.entries(JSON.parse(option.dataset.fill ?? "{}"))) {
      const other = picker.input.form?.elements.namedItem(name);
      if (other instanceof HTMLInputElement && other.type === "checkbox") other.checked = value === "true";
      else if (other instanceof HTMLInputElement || other instanceof HTMLSelectElement) other.value = value;
    }
    picker.input.dispatchEvent(new Event("htmx:abort"));
    picker.input.dispatchEvent(new Event("change", { bubbles: true }));
    setOpen(picker, false);
  };

  document.addEventListener("htmx:afterSwap", (event) => {
    const picker = pickerAt(event.target);
    if (picker) setOpen(picker, document.activeElement === picker.input);
  });

  document.addEventListener("focusout", (event) => {
    const picker = pickerAt(event.target);
    if (picker) setOpen(picker, false);
  });

  // mousedown comes before the input loses its focus and closes the list.
  document.addEventListener("mousedown", (event) => {
    const picker = pickerAt(event.target);
    if (!picker || event.target === picker.input) return;
    event.preventDefault();
    const option = /** @type {Element} */ (event.target).closest("[data-label]");
    if (option instanceof HTMLElement) choose(picker, option);
  });

  document.addEventListener("keydown", (event) => {
    const picker = pickerAt(event.target);
    if (!picker) return;
    if (picker.list.hidden) {
      if (event.key === "ArrowDown") picker.input.dispatchEvent(new Event("suggest"));
      return;
    }
    const options = /** @type {HTMLElement[]} */ ([...picker.list.querySelectorAll("[data-label]")]);
    const at = options.findIndex((option) => option.getAttribute("aria-selected") === "true");
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      const next = options.at(event.key === "ArrowDown" ? (at + 1) % options.length : Math.max(at, 0) - 1);
      for (const option of options) option.setAttribute("aria-selected", String(option === next));
      next?.scrollIntoView({ block: "nearest" });
      if (next) picker.input.setAttribute("aria-activedescendant", next.id);
    } else if (event.key === "Enter" && !event.ctrlKey && !event.metaKey && options.length > 0) {
      event.preventDefault();
      choose(picker, options[Math.max(at, 0)]);
    } else if (event.key === "Tab" && at >= 0) {
      choose(picker, options[at]);
    } else if (event.key === "Escape") {
      setOpen(picker, false);
    }
  });
}
