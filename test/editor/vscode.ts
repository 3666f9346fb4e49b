import { execFileSync, spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../support/host';
import { launchChromium } from '../support/browser';
import { driverOf } from './driver';

const ENTRY = join(__dirname, 'host/node_modules/code-server/out/node/entry.js');
const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.editor.enablePreview': false,
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'editor.quickSuggestions': { other: false },
  '[jsonc]': {
    'editor.autoClosingBrackets': 'never',
    'editor.autoClosingQuotes': 'never',
    'editor.autoSurround': 'never',
  },
  'editor.wordBasedSuggestions': 'off',
  'files.autoSave': 'off',
  'files.refactoring.autoSave': false,
  'security.workspace.trust.startupPrompt': 'never',
  'window.dialogStyle': 'custom',
};

/** Starts VS Code with the packaged extension installed, on a copy of the examples. `prepare` may add to its home, and returns more packages to install. */
export async function startVsCode({ trusted = true, prepare = undefined } = {}) {
  const home = mkdtempSync(join(tmpdir(), 'slicewright-editor-'));
  const folder = join(home, 'examples');
  cpSync(join(ROOT, 'examples'), folder, { recursive: true });
  mkdirSync(join(home, 'data/User'), { recursive: true });
  writeFileSync(join(home, 'data/User/settings.json'), JSON.stringify(SETTINGS));
  const packages = [join(ROOT, 'slicewright.vsix'), ...(prepare?.(home) ?? [])];
  const env = { ...process.env, HOME: home, EXTENSIONS_GALLERY: '{}', NODE_OPTIONS: '', PDK_ROOT: '' };
  const places = { config: 'config.yaml', 'user-data-dir': 'data', 'extensions-dir': 'extensions' };
  const own = Object.entries(places).flatMap(([option, path]) => [`--${option}`, join(home, path)]);
  const common = [ENTRY, ...own, '--disable-telemetry', '--disable-update-check'];
  execFileSync(process.execPath, [...common, ...packages.flatMap((path) => ['--install-extension', path])], {
    env,
    stdio: 'pipe',
  });

  const serving = '--bind-addr 127.0.0.1:0 --auth none --disable-getting-started-override --disable-proxy'.split(' ');
  const trust = trusted ? ['--disable-workspace-trust'] : [];
  const server = spawn(process.execPath, [...common, ...serving, ...trust], { env, detached: true });
  const stopServer = () => {
    process.off('exit', stopServer);
    process.kill(-server.pid!, 'SIGKILL');
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on('exit', stopServer);
  try {
    const address = await new Promise<string>((resolve, reject) => {
      server.stdout.on('data', (text) => {
        const found = /listening on http:\/\/(127\.0\.0\.1:\d+)/.exec(String(text));
        if (found) resolve(found[1]);
      });
      server.on('exit', () => reject(new Error('code-server ended before it listened')));
    });
    const browser = await launchChromium();
    const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
    page.setDefaultTimeout(Number(process.env.EDITOR_TIMEOUT ?? 60_000));
    await page.goto(`http://${address}/?folder=${encodeURIComponent(folder)}`);
    await page.locator('.explorer-item', { hasText: 'accumulator.v' }).waitFor({ timeout: 120_000 });
    const driver = driverOf(page, folder);
    return {
      ...driver,
      home,
      /** Every process of this VS Code is in this group. */
      processGroup: server.pid!,
      /** Opens another folder in the same window, and gives what drives that. */
      async openFolder(path: string) {
        await page.goto(`http://${address}/?folder=${encodeURIComponent(path)}`);
        await page.locator('.statusbar').waitFor({ timeout: 120_000 });
        return driverOf(page, path);
      },
      /** Replaces the user's settings with the usual ones and these. */
      async configure(more = {}) {
        await page.locator('.tab').first().click();
        await driver.quickInput('>Preferences: Open User Settings (JSON)');
        await page.locator('.monaco-editor.focused', { hasText: 'workbench.startupEditor' }).waitFor();
        await page.keyboard.press('Control+a');
        await page.keyboard.insertText(JSON.stringify({ ...SETTINGS, ...more }));
        await page.keyboard.press('Control+s');
        await page.locator('.tab.dirty', { hasText: 'settings.json' }).waitFor({ state: 'detached' });
        await driver.tab('settings.json').click({ button: 'middle' });
      },
      async stop() {
        await browser.close();
        stopServer();
      },
    };
  } catch (error) {
    stopServer();
    throw error;
  }
}

export type VsCode = Awaited<ReturnType<typeof startVsCode>>;

let shared: Promise<VsCode> | undefined;

/** One VS Code serves all suites, since it is slow to start. Each gets it with at most one file open, and no side bar. */
export async function openEditor(example?: string) {
  const code = await (shared ??= startVsCode());
  await code.tidy();
  if (example) await code.open(example);
  return code;
}

afterEach(async function () {
  if (this.currentTest?.isFailed())
    await (await shared)?.screenshot(`failure ${this.currentTest.title.replace(/\W+/g, ' ')}`);
});
after(async () => (await shared)?.stop());
