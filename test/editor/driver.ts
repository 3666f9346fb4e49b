import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Page } from 'playwright-core';
import { ROOT } from '../support/host';

/** What a user does in VS Code, on a workspace in `folder`. */
export function driverOf(page: Page, folder: string) {
  const panel = page.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame');
  const canvas = panel.locator('canvas');
  const rows = (text) => page.locator('.quick-input-list .monaco-list-row', { hasText: text });
  const tab = (name: string) => page.locator('.tab', { has: page.getByText(name, { exact: true }) });
  let current = '';
  const driver = {
    page,
    folder,
    panel,
    canvas,
    tab,
    rows,
    screenshot: (name: string) =>
      page.screenshot({ path: join(ROOT, 'out/screenshots', `${name}.png`), animations: 'disabled' }),

    /** Types into the command palette's box, where `>` starts a command and `:` a line and column. */
    async quickInput(text: string, row = text.startsWith(':') ? 'Go to line' : basename(text.slice(1))) {
      // Whatever takes the focus meanwhile, such as an editor that is still opening, closes the box.
      for (let tries = 1; ; tries++) {
        try {
          await page.keyboard.press('F1');
          await page.locator('.quick-input-box input').fill(text, { timeout: 4000 });
          return await rows(row).first().click({ timeout: 10_000 });
        } catch (error) {
          if (tries === 4) throw error;
        }
      }
    },
    /** With `left`, in the first group of editors, whichever has the focus. */
    async open(path: string, where?: 'left') {
      if (where) await page.locator('.tab').first().click();
      await driver.quickInput(join(folder, (current = path)), basename(path));
      await tab(basename(path)).waitFor();
      await page.locator('.editor-group-container.active .editor-instance').click({ position: { x: 400, y: 400 } });
      await page.keyboard.press('Control+Home');
    },
    /** Closes everything, and drops unsaved edits. */
    async tidy() {
      await page.keyboard.press('Escape');
      await page.locator('.statusbar').click({ position: { x: 600, y: 8 } });
      const isDirty = (await page.locator('.tab.dirty').count()) > 0;
      await driver.quickInput('>View: Close All Editor Groups');
      if (isDirty) await page.getByRole('button', { name: "Don't Save" }).click();
      await page.locator('.tab').first().waitFor({ state: 'detached' });
      await driver.quickInput('>Notifications: Clear All Notifications');
      if (await page.locator('.part.sidebar').isVisible())
        await driver.quickInput('>View: Toggle Primary Side Bar Visibility');
    },

    /** The line of the saved file that holds the text, from 1. */
    lineOf: (text: string, path = current) =>
      readFileSync(join(folder, path), 'utf8')
        .split('\n')
        .findIndex((line) => line.includes(text)) + 1,
    /** Puts the cursor where the text starts in the saved file, or so many columns on. */
    async goTo(text: string, columns = 0, path = current) {
      const line = driver.lineOf(text, path);
      const column = readFileSync(join(folder, path), 'utf8').split('\n')[line - 1].indexOf(text) + 1 + columns;
      await tab(basename(path)).click();
      await driver.quickInput(`:${line}:${column}`);
    },
    /** Waits until the cursor is on the line. */
    atLine: (line: number) =>
      page.locator('.line-numbers.active-line-number', { hasText: new RegExp(`^${line}$`) }).waitFor(),
    /** The text of the hover at a place, once it has `expected` in it. */
    async hover(text: string, expected: string | RegExp, columns = 1) {
      await driver.goTo(text, columns);
      await driver.quickInput('>Show or Focus Hover');
      return page.locator('.monaco-hover:not(.hidden)', { hasText: expected }).innerText();
    },
    /** Asks for completions until the offer is the one in focus. Whatever takes the focus meanwhile closes the list. */
    async suggests(offer: string) {
      const row = page.locator('.suggest-widget.visible .monaco-list-row.focused', { hasText: offer });
      for (let tries = 1; ; tries++) {
        await page.keyboard.press('Control+Space');
        try {
          return await row.waitFor({ timeout: 10_000 });
        } catch (error) {
          if (tries === 4) throw error;
          await page.keyboard.press('Escape');
        }
      }
    },
    /** Waits for a lens. VS Code drops their refresh when an editor loses the focus, and makes up for it when it is back. */
    async lens(title: RegExp) {
      const lens = page.locator('.codelens-decoration', { hasText: title }).first();
      for (let tries = 0; tries < 8; tries++) {
        if (
          await lens.waitFor({ timeout: 8000 }).then(
            () => true,
            () => false,
          )
        )
          return;
        const input = page.locator('.editor-instance textarea').first();
        await input.blur();
        await input.focus();
      }
      await lens.waitFor();
    },
    problems: (text: RegExp) => page.locator('.markers-panel .monaco-list-row', { hasText: text }),
    clickLens: (title: string | RegExp) => page.locator('.codelens-decoration a', { hasText: title }).first().click(),
    /** Takes the path that a save dialog suggests, and waits for the message. */
    async acceptSave(name: string) {
      await page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
      await page.locator('.notification-toast', { hasText: `Wrote ${name}` }).waitFor();
    },

    /** Waits until the panel's job is done and its picture is drawn. */
    async settled() {
      await panel.locator('main[data-state="done"]:not(.old) canvas[aria-busy="false"]').waitFor();
    },
    async view(name: string) {
      await panel.getByRole('tab', { name }).click();
      await driver.drawing();
    },
    /** The canvas's pixels. */
    drawing: () => panel.locator('canvas[aria-busy="false"]').evaluate((node: HTMLCanvasElement) => node.toDataURL()),
    /** Asserts that the action changes the picture. */
    async changes(action: () => Promise<unknown>) {
      const before = await driver.drawing();
      await action();
      for (let tries = 0; tries < 100 && (await driver.drawing()) === before; tries++) await page.waitForTimeout(100);
      assert.ok((await driver.drawing()) !== before, String(action));
    },
    /** Selects an object of the picture by its name, as a click on it would. */
    async find(name: string) {
      await panel.getByRole('combobox', { name: 'Find' }).fill(name);
      await panel.getByRole('combobox', { name: 'Find' }).press('Enter');
      await driver.drawing();
    },
    inspector: panel.locator('.inspector'),
  };
  return driver;
}
