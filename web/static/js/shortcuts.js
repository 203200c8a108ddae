// Keyboard shortcuts. Each has a modifier, so none gets in the way of typing or of a screen reader.
{
  /**
   * @param {KeyboardEvent} event
   * @returns {string} the selector of the element that the keys stand for, or ""
   */
  const targetOf = (event) => {
    const command = (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey;
    if (command && event.key === "k") return "#search";
    if (command && event.key === "s") return "[data-shortcut=save]";
    if (command && event.key === "Enter") return "[data-shortcut=next]";
    if (event.altKey && !event.ctrlKey && event.code === "KeyN") return "[data-shortcut=new]";
    return "";
  };

  document.addEventListener("keydown", (event) => {
    const selector = targetOf(event);
    const target = selector && !event.defaultPrevented && document.querySelector(selector);
    if (!(target instanceof HTMLElement)) return;
    event.preventDefault();
    if (target instanceof HTMLInputElement) target.select();
    else target.click();
  });
}
