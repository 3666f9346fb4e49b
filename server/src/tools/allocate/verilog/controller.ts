import { getOrMake, indices } from '../../../base/collections';
import { ZERO } from '../../../frontend/verilog/write';
import { RESTART } from '../engine/datapath';
import type { Sheet } from './sheet';

/** A one-hot sequencer, and the control lines that are made from its steps. */
export class Controller {
  /** The names of the control lines, by what they are made of. */
  private readonly lines = new Map<string, string>();
  private restart?: string;

  constructor(
    readonly sheet: Sheet,
    steps: number,
  ) {
    for (const name of ['clk', 'reset', 'start']) sheet.input(name);
    const [ready, done] = [sheet.output('ready'), sheet.output('done')];
    sheet.heading('One of ready and the steps is high at a time.');
    const running = sheet.gate('not', 'running', 'reset');
    const waiting = sheet.gate('not', 'waiting', 'start');
    for (const step of indices(steps).map((k) => k + 1))
      sheet.flipFlop(
        `step${step}`,
        sheet.gate('and', `step${step}_next`, running, ...(step > 1 ? [`step${step - 1}`] : [ready, 'start'])),
      );
    const last = { data: `step${steps}` };
    sheet.flipFlop(ready, sheet.anyOf('ready_next', [{ select: waiting, data: ready }, last, { data: 'reset' }]));
    sheet.flipFlop(
      done,
      sheet.gate('and', 'done_next', running, sheet.anyOf('finished', [{ select: waiting, data: done }, last])),
    );
    sheet.heading('The control lines.');
  }

  /** An output that is high in these steps. `inReset` is its level during a reset, where that matters. */
  line(steps: number[], inReset?: boolean): string {
    const { sheet } = this;
    if (steps.length === 0 && !inReset) return ZERO;
    const sorted = steps.toSorted((a, b) => a - b);
    const nets = [...sorted.map((step) => this.stepNet(step)), ...(inReset ? ['reset'] : [])];
    return getOrMake(this.lines, `${nets.join()} ${inReset === false}`, () => {
      const name = sheet.output(`control${this.lines.size + 1}`);
      if (inReset === false)
        return sheet.gate('and', name, 'running', nets.length > 1 ? sheet.gate('or', `${name}_any`, ...nets) : nets[0]);
      return nets.length > 1 ? sheet.gate('or', name, ...nets) : sheet.assign(name, nets[0]);
    });
  }

  private stepNet(step: number): string {
    return step === RESTART ? (this.restart ??= this.sheet.gate('and', 'restart', 'done', 'start')) : `step${step}`;
  }
}
