import assert from 'node:assert/strict';
import { adderBody } from '../support/generate';
import { checkMarked } from '../support/host';

describe('netlist faults', () => {
  it('finds undriven, unloaded and doubly driven nets', () =>
    checkMarked(`module m (input a, e, output y, z, t, u, output lost); //! netlist/undriven
      nand g (y, a, typo); //! netlist/undriven
      not h (nobody, a); //! netlist/unloaded
      not i (z, a); //! netlist/multiple-drivers
      not j (z, e); //! netlist/multiple-drivers
      bufif1 k (t, a, e); bufif0 l (t, e, e);
      sw_nand2 n (.A(a), .Y(u)); //! netlist/undriven
      endmodule`));

  it("blames an instance for leaving its module's input open, and lets it leave an output open", () =>
    checkMarked(`module top (input a, output y, z);
      leaf u (a, y, );
      leaf v (, z, ); //! netlist/undriven
      endmodule
      module leaf (input a, output y, carry); not g (y, a); buf h (carry, a); endmodule`));

  it('warns of an idle cell that every slice has, but not of one at the end of a chain', async () => {
    await checkMarked(`module top (input [3:0] a, output [3:0] y); slice s [3:0] (a, y); endmodule
      module slice (input a, output y); not g (y, a);
      buf idle (nobody, a); //! netlist/unloaded
      endmodule`);
    await checkMarked(
      `module m (input [7:0] a, b, input cin, output [7:0] s); ${adderBody(8, (bus, bit) => `${bus}[${bit}]`)} endmodule`,
    );
  });

  it('says nothing of fill cells and supply pins', async () => {
    const { diagnostics } = await checkMarked(
      'module m (input a, inout vdd, gnd, output y); sw_fill f (.vdd(vdd), .gnd(gnd)); sw_inv g (.A(a), .Y(y), .vdd(vdd)); endmodule',
    );
    assert.deepEqual(diagnostics.all, []);
  });

  it('warns once of each unknown cell, infers its outputs, and words the faults as suspicions', async () => {
    const { design, diagnostics } = await checkMarked(`module m (input a, b, output y, z);
      gate g1 (a, b, n1); //! netlist/unknown-cell
      gate g2 (a, n1, n2); gate g3 (n1, n2, y);
      gate g4 (a, b, n3); //! netlist/unloaded
      flop f1 (z, n4, a); //! netlist/unknown-cell netlist/undriven
      flop f2 (n5, n1, b); flop f3 (n6, n5, b); gate g5 (n6, a, n7); gate g6 (n7, a, y2); assign y2 = n8; buf (n9, n8); //! netlist/unloaded
      endmodule`);
    const outputs = design!.netlist.types
      .filter(({ inferred }) => inferred)
      .map(({ pins }) => pins.filter(({ direction }) => direction === 'output').map(({ name }) => name));
    assert.deepEqual(outputs, [['p3'], ['p1']]);
    assert.match(
      diagnostics.all.find(({ code }) => code === 'netlist/undriven')!.message,
      /n4, if the inferred pin directions are right/,
    );
  });
});
