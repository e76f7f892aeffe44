/** Node has no HTMLElement, and importing an element there must not throw. */
export const ElementBase = (globalThis.HTMLElement ?? Object) as typeof HTMLElement

/**
 * A property set before the element was upgraded shadows its accessor. This deletes it, and sets it through the
 * accessor.
 */
export function upgradeProperties(element: HTMLElement): void {
  for (const [name, value] of Object.entries(element)) {
    if (!Object.getOwnPropertyDescriptor(Object.getPrototypeOf(element), name)?.set) continue
    Reflect.deleteProperty(element, name)
    Reflect.set(element, name, value)
  }
}

/** Frameworks take an attribute away by setting its property to null or undefined. */
export function reflect(element: HTMLElement, name: string, value: string | number | null | undefined): void {
  if (value === null || value === undefined) element.removeAttribute(name)
  else element.setAttribute(name, String(value))
}
