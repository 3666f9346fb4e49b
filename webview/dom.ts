/** Builds an element. Strings become text nodes, so a name from a user's file is never markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function themeColour(name: string): string {
  return getComputedStyle(document.body).getPropertyValue(`--vscode-${name}`).trim() || '#888';
}

export function font(size: number): string {
  return `${size}px ${getComputedStyle(document.body).fontFamily}`;
}

export function iconButton(icon: string, title: string, onclick: () => void): HTMLButtonElement {
  return element('button', { className: `icon codicon codicon-${icon}`, title, ariaLabel: title, onclick });
}

export function checkbox(
  label: string,
  onchange: (checked: boolean) => void,
): HTMLLabelElement & { control: HTMLInputElement } {
  const control = element('input', { type: 'checkbox', onchange: () => onchange(control.checked) });
  return element('label', {}, control, label) as HTMLLabelElement & { control: HTMLInputElement };
}

/** The arrows, Home and End move among the tabs, and choose. */
export function bindTabKeys(list: HTMLElement): void {
  list.onkeydown = ({ key, target }) => {
    const tabs = [...list.querySelectorAll('button')];
    const at = tabs.findIndex((tab) => tab === target);
    const place = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[key];
    const other = place === undefined ? undefined : tabs.at(place);
    other?.focus();
    if (other?.ariaSelected !== 'true') other?.click();
  };
}

/** Gives a function that writes text with a rim of the background, so that it reads over any shapes. */
export function haloed(
  context: CanvasRenderingContext2D,
): (text: string, x: number, y: number, align: CanvasTextAlign) => void {
  const [fillStyle, strokeStyle] = ['editor-foreground', 'editor-background'].map(themeColour);
  return (text, x, y, textAlign) => {
    Object.assign(context, { fillStyle, strokeStyle, lineWidth: 3, lineJoin: 'round', textAlign });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  };
}
