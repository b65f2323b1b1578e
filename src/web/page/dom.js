// Small helpers. Text reaches the page only as text nodes, never as markup.

export const $ = (id) => document.getElementById(id);

/** A new element with these properties and children. */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Leaves unchanged text alone, so that a selection in it survives. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const hex = (byte) => byte.toString(16).toUpperCase().padStart(2, "0");

/** Whether `text` holds every word that is typed in `field`. */
export function matches(text, field) {
  const words = field.value.toLowerCase().split(" ");
  return words.every((word) => text.toLowerCase().includes(word));
}

// A browser may forbid storage. Then nothing is remembered.
export function recall(key, fallback) {
  try {
    return JSON.parse(localStorage.getItem(`paneld.${key}`)) ?? fallback;
  } catch {
    return fallback;
  }
}

export function remember(key, value) {
  try {
    localStorage.setItem(`paneld.${key}`, JSON.stringify(value));
  } catch {}
}

export const isOn = (button) => button.getAttribute("aria-pressed") === "true";

/** Makes a button switch on and off. With `remembered`, it starts as it was left. */
export function toggle(button, onChange, { remembered = false } = {}) {
  const set = (on) => {
    button.setAttribute("aria-pressed", on);
    if (remembered) remember(button.id, on);
    onChange(on);
  };
  button.addEventListener("click", () => set(!isOn(button)));
  if (remembered) set(recall(button.id, false));
}
