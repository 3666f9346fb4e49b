import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'jsonc-parser';
import { slicewright } from '../support/host';
import { RTL_SOURCES, tileKit, tinyProject } from '../support/projects';
import { accumulator, writeFiles } from '../support/toy-kit';
import { openEditor, type VsCode } from './vscode';

describe('a Tiny Tapeout project in VS Code', () => {
  let code: VsCode;
  let window: Awaited<ReturnType<VsCode['openFolder']>>;
  const read = (name: string) => readFileSync(join(window.folder, name), 'utf8');
  const press = async (...keys: string[]) => {
    for (const key of keys) await code.page.keyboard.press(key);
  };
  const picked = (text) => code.panel.locator('.listing [aria-selected="true"]', { hasText: text }).waitFor();
  /** Opens a listing by the keyboard alone, from the one that is open. */
  const nextListing = async (name: string) => {
    await press('Shift+Tab', 'ArrowRight');
    await code.panel.getByRole('tabpanel', { name }).waitFor();
    await press('l');
  };

  before(async () => {
    code = await openEditor();
    tileKit(join(code.home, '.ciel'));
    window = await code.openFolder(tinyProject(RTL_SOURCES, join(code.home, 'tile')));
  });
  after(() => code.openFolder(code.folder));

  it('is laid out from the message that greets it, and lists the keys that have no effect once', async () => {
    await code.page.getByRole('button', { name: 'Lay It Out', exact: true }).click();
    await code.tab('Layout of project.v').waitFor();
    await code.settled();
    await window.open('src/adder.v', 'left');
    await code.lens(/µm².*%.of.the.tile.*ns.slack/);
    await code.tab('project.v').click();
    await code.lens(/Sign-off:.no.failure/);
    await code.quickInput('>Problems: Focus on Problems View');
    await code.problems(/does not use PL_TARGET_DENSITY_PCT and RUN_CTS/).waitFor();
    assert.equal(await code.problems(/does not use/).count(), 1);
    await code.screenshot('tile');
    await code.quickInput('>View: Toggle Panel Visibility');
  });

  it('draws the worst path and steps through its lines, by keyboard', async () => {
    await code.canvas.focus();
    await code.changes(() => press('l', 'ArrowDown'));
    await picked(/ui_in\[0\] → /);
    await code.atLine(window.lineOf('state', 'src/project.v'));
    await code.changes(() => press('ArrowRight', 'ArrowDown', 'ArrowDown'));
    await picked('adder.v:');
    await code.page.locator('.editor-group-container').first().locator('.tab.active', { hasText: 'adder.v' }).waitFor();
    await code.screenshot('path');
  });

  it('has a histogram, the clock tree, areas and checks, by keyboard', async () => {
    await nextListing('Slack');
    await code.changes(() => press('Home'));
    await code.screenshot('histogram');
    await nextListing('Clock');
    await code.changes(() => press('Home'));
    await picked('8 registers');
    await code.screenshot('clock tree');
    await nextListing('Modules');
    await code.changes(() => press('Home', 'ArrowDown'));
    await picked(/adder.*µm²/);
    await nextListing('Lines');
    await press('Home');
    await picked(/\.v:\d+.*µm²/);
    await code.screenshot('lines');
    await nextListing('Faults');
    await code.panel.getByText('finds no fault').waitFor();
    await press('ArrowRight', 'l', 'End');
    await picked('PL_TARGET_DENSITY_PCT');
    await press('Escape');
  });

  it('reaches every control with Tab, but for the tabs and rows that the arrows reach', async () => {
    const stops = code.panel.locator(
      ':is(button, select, input, canvas, .listing):visible:not([role=tab][tabindex="-1"])',
    );
    await stops.first().focus();
    const count = await stops.count();
    assert.ok(count > 15, String(count));
    for (let k = 1; k < count; k++) {
      await press('Tab');
      assert.ok(await stops.nth(k).evaluate((node) => node === document.activeElement), `control ${k}`);
    }
    await code.canvas.focus();
  });

  it("has four heat maps, and the cells' masks when zoomed in", async () => {
    for (const meaning of ['tracks in use', 'rows under cells', 'slack through', 'two grids']) {
      await code.changes(() => press('h'));
      await code.panel.getByRole('group', { name: 'Legend' }).getByText(meaning).waitFor();
      await code.screenshot(`heat ${meaning}`);
    }
    await press('h');
    await code.view('Routing');
    const far = await code.drawing();
    await code.panel.getByLabel('Masks').uncheck();
    assert.ok((await code.drawing()) === far, 'none is drawn from afar');
    await code.find('sw_dff');
    await code.canvas.focus();
    await code.changes(() => press('Escape', '+', '+', '+'));
    await code.changes(() => code.panel.getByLabel('Masks').check());
    await code.screenshot('masks');
    await code.canvas.focus();
    await press('f', '1', 'e');
    await code.panel.getByRole('button', { name: 'Show', exact: true }).press('Enter');
    await code.tab('info.yaml').waitFor();
    await code.atLine(window.lineOf('tiles', 'info.yaml'));
    await code.canvas.press('Escape');
  });

  it('exports the views with a summary of what was checked', async () => {
    await code.tab('project.v').click();
    await window.goTo('module', 0, 'src/project.v');
    await code.lens(/Export.views/);
    await code.clickLens(/Export.views/);
    await code.rows('GDSII, LEF').click();
    await code.page.locator('.notification-toast', { hasText: 'Wrote 12 files to views' }).waitFor();
    await code.tab('Preview tt_um_sums.checks.md').waitFor();
    const preview = code.page.frameLocator('iframe.webview.ready[src*=markdown]').frameLocator('#active-frame');
    await preview.getByRole('heading', { name: 'Not checked' }).waitFor();
    await code.screenshot('checks');
    assert.match(read('views/tt_um_sums.checks.md'), /passed[^]*Connections[^]*Not checked[^]*Full design rules/);
    assert.equal(
      slicewright(['layout', '.', '--pdk', join(code.home, '.ciel/toy'), '--views', 'same'], window.folder).status,
      0,
    );
    for (const name of readdirSync(join(window.folder, 'same')).filter((one) => !one.endsWith('.json')))
      assert.ok(read(`views/${name}`) === read(`same/${name}`), name);
    await code.tab('Preview tt_um_sums.checks.md').click({ button: 'middle' });
  });

  it('follows a source that is renamed, and renames it in info.yaml', async () => {
    await code.tab('project.v').click();
    await code.quickInput('>File: Reveal Active File in Explorer View');
    // The box closes if an editor that is still opening takes the focus.
    for (let tries = 1; ; tries++) {
      try {
        await code.page.locator('.explorer-item', { hasText: 'project.v' }).click();
        await code.page.locator('.explorer-folders-view .monaco-list').press('F2');
        await code.page.locator('.explorer-item input').fill('tile.v', { timeout: 4000 });
        await code.page.locator('.explorer-item input').press('Enter', { timeout: 4000 });
        break;
      } catch (error) {
        if (tries === 4) throw error;
      }
    }
    await code.page.getByRole('button', { name: 'OK' }).click();
    await code.tab('Layout of tile.v').waitFor();
    await code.page.locator('.tab.dirty', { hasText: 'info.yaml' }).click();
    await press('Control+s');
    await code.page.locator('.tab.dirty').first().waitFor({ state: 'detached' });
    assert.match(read('info.yaml'), /- "tile.v"/);
    await code.settled();
    await code.tab('tile.v').click();
    await code.lens(/%.of.the.tile/);
  });

  it('tells what a save changed, and missed timing on the line that ends the path', async () => {
    await code.configure({ 'workbench.colorTheme': 'Default Light Modern' });
    await window.goTo('clock_hz: 0', 'clock_hz: '.length, 'info.yaml');
    await code.page.keyboard.type('90000000');
    await press('Control+s');
    await code.lens(/Sign-off:.fails.setup.*\(was:.no.failure/);
    await window.goTo('state', 0, 'src/tile.v');
    await code.lens(/µm².\(\+[\d,]+\).*tile.\(\+.*slack.\(−/);
    await code.quickInput('>Problems: Focus on Problems View');
    const line = window.lineOf('state', 'src/tile.v');
    await code
      .problems(new RegExp(`misses setup.*Ln ${line},`))
      .first()
      .waitFor();
    await code
      .problems(/adder\.v\[Ln \d+/)
      .first()
      .waitFor();
    await code.screenshot('missed timing');
    await code.quickInput('>View: Toggle Panel Visibility');
    await code.panel.getByRole('tab', { name: /Paths\s*\d/ }).click();
    await code.changes(() => code.panel.getByRole('treeitem').first().click());
    await code.screenshot('path in light');
    await code.panel.getByRole('tab', { name: 'Slack' }).click();
    await code.changes(() => code.panel.getByLabel('Heat map').selectOption('Slack'));
    await code.screenshot('slack in light');
    await code.configure();
  });
});

describe('a project of our own in VS Code', () => {
  let code: VsCode;
  const SETTINGS = 'block/slicewright.json';
  const settings = () => parse(readFileSync(join(code.folder, SETTINGS), 'utf8'));
  const handle = (name: string) => code.panel.getByRole('button', { name: new RegExp(`^${name}:`) });
  const drag = async (name: string, right: number, down: number) => {
    const { x, y, width, height } = (await handle(name).boundingBox())!;
    const { mouse } = code.page;
    await mouse.move(x + width / 2, y + height / 2);
    await mouse.down();
    await mouse.move(x + width / 2 + right, y + height / 2 + down, { steps: 3 });
    await mouse.up();
  };
  /** Waits for the layout that the action leads to. */
  const laidOut = async (action: () => Promise<unknown>) => {
    await code.panel.locator('.plan .advice').evaluate((node) => node.classList.add('before'));
    await action();
    await code.panel.locator('.plan .advice:not(.before)').waitFor();
    await code.settled();
  };

  before(async () => {
    code = await openEditor();
    const pdk = tileKit(join(code.home, '.ciel'));
    const folder = writeFiles(join(code.folder, 'block'), {
      'top.v':
        'module top (input clk, input [1:0] a, output [1:0] y);\n  wire [1:0] q;\n  acc u0 (.clk(clk), .a(a), .q(q));\n  sw_dff out [1:0] (.D(q), .CLK(clk), .Q(y));\nendmodule\n',
      'slicewright.json': '{\n  // Kept\n  "macros": ["acc"]\n}\n',
      'top.sdc':
        'create_clock -name main -period 30 [get_ports clk]\nset_load 0.1 [get_ports y*]\nset_load 0.1 [get_ports none]\n',
    });
    const macro = writeFiles(join(code.home, 'macro'), { 'acc.v': accumulator('acc', 2) });
    assert.equal(
      slicewright(['layout', 'acc.v', '--pdk', pdk, '--period', '20', '--views', join(folder, 'acc')], macro).status,
      0,
    );
    await code.open('block/top.v');
  });

  it('is set up by one guided command', async () => {
    await code.quickInput('>Slicewright: Set Up a Project');
    await code.rows('sky130A').filter({ hasText: 'not installed' }).waitFor();
    await code.screenshot('set up');
    await code.rows('toy').click();
    await code.rows('top.v').first().click();
    await code.rows('clk').click();
    await code.page.locator('.quick-input-message', { hasText: 'period of clk' }).waitFor();
    await code.page.locator('.quick-input-box input').fill('30');
    await code.page.keyboard.press('Enter');
    await code.settled();
    assert.deepEqual(settings(), {
      macros: ['acc'],
      pdk: 'toy',
      top: 'top',
      sources: ['top.v'],
      timing: { clock: 'clk', period: 30 },
    });
  });

  it('has its die, a bus and a macro moved in the picture, and each move undone', async () => {
    await code.panel.getByRole('button', { name: 'Edit the floorplan' }).click();
    await code.drawing();
    await laidOut(() => drag('Die', 50, -40));
    const { die } = settings().layout;
    assert.equal(await handle('Die').innerText(), `Die: ${die[0]} × ${die[1]} µm`);
    await laidOut(async () => {
      for (const key of ['ArrowUp', 'Enter']) await handle('y').press(key);
    });
    assert.equal(await handle('y').getAttribute('aria-label'), 'y: top');
    const before = await handle('u0').innerText();
    await laidOut(async () => {
      for (const key of ['Shift+ArrowRight', 'ArrowUp', 'Enter']) await handle('u0').press(key);
    });
    const {
      ports,
      macroPlaces: { u0 },
    } = settings().layout;
    assert.deepEqual([ports, await handle('u0').innerText()], [{ y: 'top' }, `u0: ${u0.x}, ${u0.y} µm`]);
    assert.notEqual(await handle('u0').innerText(), before);
    await code.screenshot('floorplan handles');

    await code.open(SETTINGS, 'left');
    await laidOut(async () => {
      await code.page.keyboard.press('Control+z');
      await code.page.keyboard.press('Control+s');
    });
    assert.deepEqual(settings().layout, { die, ports });
    await laidOut(() => handle('y').press('Delete'));
    await laidOut(() => handle('y').press('Control+z'));
    assert.deepEqual(settings().layout, { die, ports });
    assert.match(readFileSync(join(code.folder, SETTINGS), 'utf8'), /\/\/ Kept/);
  });

  it('colours, checks, explains and completes its constraints', async () => {
    await openEditor('block/top.sdc');
    await code.lens(/Constrains.top/);
    const tokens = await code.page
      .locator('.view-line')
      .first()
      .locator('span > span')
      .evaluateAll((all) => all.map(({ className }) => className));
    assert.ok(new Set(tokens).size >= 4, String(tokens));
    await code.page.locator('.squiggly-warning').waitFor();
    await code.hover('y*', /y\* matches 2 ports.*y\[0\]/s);
    await code.screenshot('constraints');
    await code.page.keyboard.press('Escape');
    for (const [typed, offer] of [
      ['set_input_delay 1 -clock ', 'main'],
      [' [get_ports cl', 'clk'],
    ]) {
      await code.page.keyboard.press('Control+End');
      await code.page.keyboard.type(typed);
      await code.page.keyboard.press('Control+Space');
      await code.page.locator('.suggest-widget .monaco-list-row', { hasText: offer }).click();
    }
    await code.page.locator('.view-line', { hasText: /-clock.main.\[get_ports.clk\]/ }).waitFor();
  });

  it('shows the stage of long work, and cancels it', async () => {
    writeFiles(code.folder, {
      'long/long.v': accumulator('long', 1500),
      'long/slicewright.json': '{ "timing": { "period": "min" } }',
    });
    await openEditor('long/long.v');
    await code.clickLens('Generate layout');
    await code.page.locator('.statusbar-item', { hasText: /Slicewright: \w.* \d+%/ }).waitFor();
    await code.panel.getByRole('button', { name: 'Cancel' }).press('Enter');
    await code.panel.getByText('Cancelled.').waitFor();
    await code.quickInput('>Slicewright: Tape-out: Export Views');
    await code.rows('GDSII, LEF').click();
    await code.page.locator('.statusbar-item', { hasText: /Slicewright: \w.* \d+%/ }).waitFor();
    await code.quickInput('>Slicewright: Cancel Running Work');
    await code.page.locator('.notification-toast', { hasText: 'Nothing was written.' }).waitFor();
    assert.ok(!existsSync(join(code.folder, 'long/views')));
  });
});
