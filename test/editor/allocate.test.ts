import assert from 'node:assert/strict';
import { openEditor } from './vscode';

describe('allocation in VS Code', () => {
  let code;
  before(async () => (code = await openEditor('allocate/diffeq.v')));

  it('shows the views, and tells an operation its step, unit and register', async () => {
    await code.clickLens('Allocate datapath');
    await code.settled();
    await code.find('y1');
    await code.atLine(code.lineOf('assign y1'));
    await code.screenshot('allocate-schedule');
    assert.match(await code.hover('+ rise', 'Unit: adder', 0), /Step: \d[^]*Register: r\d/);
    for (const view of ['Registers', 'Stack', 'Area', 'Sweep']) {
      await code.view(view);
      await code.screenshot(`allocate-${view.toLowerCase()}`);
    }
  });

  it('takes a point of the sweep, and more steps', async () => {
    const before = await code.drawing();
    await code.find('Weights 5 and 5');
    await code.settled();
    assert.notEqual(await code.drawing(), before);
    await code.view('Schedule');
    await code.panel.getByRole('combobox', { name: 'Steps' }).selectOption('13');
    await code.panel.getByText(/Multipliers\s*1/).waitFor();
  });

  it('takes a point of the trade between steps and area', async () => {
    await code.settled();
    await code.view('Area');
    await code.find('6 steps');
    await code.settled();
    await code.view('Schedule');
    assert.equal(await code.panel.getByRole('combobox', { name: 'Steps' }).inputValue(), '6');
  });

  it('goes from the formula to a layout by lenses', async () => {
    await code.goTo('module diffeq');
    await code.clickLens('Write gate-level datapath');
    await code.acceptSave('diffeq.gates.v');
    await code.tab('diffeq.gates.v').click();
    await code.clickLens('Generate layout');
    await code.panel
      .getByText(/Faults\s*0/)
      .first()
      .waitFor();
    await code.screenshot('allocate-layout');
  });
});
