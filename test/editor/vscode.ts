import { execFileSync, spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { ROOT } from '../support/host';

const ENTRY = join(__dirname, 'host/node_modules/code-server/out/node/entry.js');
const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Dark Modern',
  'editor.minimap.enabled': false,
  'editor.quickSuggestions': { other: false },
  'files.autoSave': 'off',
};

/** Starts VS Code with the packaged extension installed, on a copy of the examples with one of them open. */
export async function startVsCode(example: string) {
  const home = mkdtempSync(join(tmpdir(), 'slicewright-editor-'));
  const folder = join(home, 'examples');
  cpSync(join(ROOT, 'examples'), folder, { recursive: true });
  mkdirSync(join(home, 'data/User'), { recursive: true });
  writeFileSync(join(home, 'data/User/settings.json'), JSON.stringify(SETTINGS));
  const env = { ...process.env, HOME: home, EXTENSIONS_GALLERY: '{}', NODE_OPTIONS: '' };
  const own = [
    '--config',
    join(home, 'config.yaml'),
    '--user-data-dir',
    join(home, 'data'),
    '--extensions-dir',
    join(home, 'extensions'),
  ];
  const common = [ENTRY, ...own, '--disable-telemetry', '--disable-update-check'];
  execFileSync(process.execPath, [...common, '--install-extension', join(ROOT, 'slicewright.vsix')], {
    env,
    stdio: 'pipe',
  });

  const serving = [
    '--bind-addr',
    '127.0.0.1:0',
    '--auth',
    'none',
    '--disable-workspace-trust',
    '--disable-getting-started-override',
    '--disable-proxy',
  ];
  const server = spawn(process.execPath, [...common, ...serving], { env, detached: true });
  const stopServer = () => {
    process.kill(-server.pid!, 'SIGKILL');
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  };
  try {
    const address = await new Promise<string>((resolve, reject) => {
      server.stdout.on('data', (text) => {
        const found = /listening on http:\/\/(127\.0\.0\.1:\d+)/.exec(String(text));
        if (found) resolve(found[1]);
      });
      server.on('exit', () => reject(new Error('code-server ended before it listened')));
    });
    const browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
      args: ['--disable-gpu', '--disable-quic', '--disable-background-networking'],
    });
    const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
    page.setDefaultTimeout(90_000);
    const payload = JSON.stringify([['openFile', `vscode-remote://${address}${join(folder, example)}`]]);
    await page.goto(`http://${address}/?folder=${encodeURIComponent(folder)}&payload=${encodeURIComponent(payload)}`);
    return {
      page,
      folder,
      panel: page.frameLocator('iframe.webview.ready').frameLocator('#active-frame'),
      screenshot: (name: string) =>
        page.screenshot({ path: join(ROOT, 'out/screenshots', `${name}.png`), animations: 'disabled' }),
      /** Types into the command palette's box, where `>` starts a command and `:` a line and column. */
      async quickInput(text: string) {
        await page.keyboard.press('F1');
        await page.locator('.quick-input-box input').fill(text);
        await page
          .locator('.quick-input-list .monaco-list-row', {
            hasText: text.startsWith(':') ? 'Go to line' : text.slice(1),
          })
          .first()
          .waitFor();
        await page.keyboard.press('Enter');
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
