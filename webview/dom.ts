// Building the page. Strings only ever become text nodes, so nothing of a user's is read as markup.
export type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return fill(node, ...children);
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
  return parent;
}

/** A small, quiet button. */
export function toolButton(text: string, label: string, action: () => void): HTMLButtonElement {
  const button = element("button", { type: "button", class: "tool", title: label, "aria-label": label }, text);
  button.addEventListener("click", action);
  return button;
}

const SHORT_TEXT = 36;

/** A list whose lines break between its entries, never within a number. */
export const unbroken = (text: string): Child[] =>
  text
    .split(/(?<=,) /)
    .flatMap((part, k) => [
      k > 0 && " ",
      part.length > SHORT_TEXT ? part : element("span", { class: "unbroken" }, part),
    ]);
