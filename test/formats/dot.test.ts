import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../server/src/base/source';
import { readDot } from '../../server/src/formats/dot/read';
import { example } from '../support/host';
import { trials } from '../support/properties';

function read(text: string) {
  const diagnostics = new Diagnostics();
  const graphs = readDot(new SourceFile('g.dot', text), diagnostics);
  return { graphs, errors: diagnostics.all.map(({ line, message }) => `${line}: ${message}`) };
}

/** The nodes that have labels, and then the edges. */
function outline(body: string, head = 'digraph') {
  const { graphs, errors } = read(`${head} { ${body} }`);
  assert.deepEqual(errors, []);
  const [{ nodes, edges }] = graphs;
  return [
    ...nodes.flatMap(({ name, attributes: { label } }) => (label === undefined ? [] : `${name}=${label}`)),
    ...edges.map(({ from, to, attributes: { operand = '' } }) => `${from.name}>${to.name}${operand}`),
  ].join(' ');
}

describe('the DOT reader', () => {
  it('reads every form of statement', () => {
    for (const [body, expected] of Object.entries({
      'a, b [shape=box][label=add; color=red,]': 'a=add b=add',
      'a, b -> c -> d, e': 'a>c b>c c>d c>e',
      'subgraph s { a b } -> subgraph { c -> d }': 'c>d a>c a>d b>c b>d',
      'subgraph s { a } subgraph s { b } -> c': 'a>c b>c',
      '{ a a { b } } -> c': 'a>c b>c',
      'a:p:ne -> b:"q"': 'a>b',
      'a; NODE [label=add]; b; { node [label=mul] c b } d': 'b=add c=mul d=add',
      'edge [operand=1] a -> b; a -> c [operand=0]': 'a>b1 a>c0',
      'label = x; Graph [label=y]; a': '',
      'a -> b; a -> b; a -> b [key=k]; a -> b [key=k, operand=1]': 'a>b a>b a>b1',
      'a [label="m" /* */ + "u\\\r\nl"] "q\\"" [label=<<b>&lt;</b>>]': 'a=mul q"=<',
      '-1.5->.5->größe->加算->"node"': '-1.5>.5 .5>größe größe>加算 加算>node',
      'a // b\r# 1 "file"\n -> /* c\n */ d': 'a>d',
    }))
      assert.equal(outline(body), expected, body);
    assert.equal(outline('a -> b; a -> b [operand=1]; b -> a', 'Strict DiGraph g'), 'a>b1 b>a');
  });

  it('names the cause of an error', () => {
    for (const [text, expected] of Object.entries({
      '// nothing': '1: The file holds no graph.',
      'digraph {\na -> b\n\n': "2: The file ends where a statement or '}' should follow.",
      'digraph {\na [label=+] }': "2: Expected a value, found '+'. As a name or a label, it needs quotes.",
      'digraph {\na -> edge }': "2: Expected a node, found 'edge'. As a name or a label, it needs quotes.",
      'digraph {\na -- b }': '2: The edges of a digraph are written ->.',
      'digraph {\na [label="add]\n}': '2: This string is never closed.',
      'digraph {\na [label=<]\n}': "2: This '<' is never closed.",
      'digraph {\n/* a }': '2: This comment is never closed.',
      'digraph { }\n}': "2: Expected 'digraph', found '}'.",
    }))
      assert.deepEqual(read(text), { graphs: [], errors: [expected] });
  });

  it('refuses a short text that stands for millions of edges', () => {
    const many = Array.from({ length: 1100 }, (_, i) => `n${i}`).join(' ');
    assert.match(read(`digraph { {${many}} -> {${many}} }`).errors.join(), /more than 1,000,000 times/);
  });

  it('has the property that any names and labels come back as they were written', () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab1 "\n#/*<>;{}+-é加') });
    const quoted = (name) => `"${name.replaceAll('"', '\\"')}"`;
    const gap = fc.constantFrom('', ' ', '\t', '\r', '\r\n', '/* " */', '// "\n', '\n# "\r');
    fc.assert(
      fc.property(fc.array(fc.tuple(text, text, text)), gap, (edges, blank) => {
        const statements = edges.flatMap(([from, to, label]) => [
          quoted(from),
          '->',
          quoted(to),
          '[',
          'label',
          '=',
          quoted(label),
          ']',
        ]);
        const [graph] = read(['digraph', '{', ...statements, '}'].join(blank)).graphs;
        assert.deepEqual(
          graph.edges.map(({ from, to, attributes }) => [from.name, to.name, attributes.label]),
          edges.map((edge) => [...edge]),
        );
      }),
      trials(200),
    );
  });

  it('gives one error for a graph that is cut off anywhere', () => {
    const text = example('allocate/butterfly.dot').trimEnd();
    for (let length = 0; length < text.length; length++) assert.equal(read(text.slice(0, length)).errors.length, 1);
  });
});
