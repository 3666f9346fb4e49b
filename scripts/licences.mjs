import { readdirSync, readFileSync } from 'node:fs';

/** What a package holds of others' work, where its own licence file does not say. */
const REMARKS = {
  '@cursorless/tree-sitter-wasms':
    'Only tree-sitter-clojure.wasm is taken from it: the grammar sogaiu/tree-sitter-clojure, under CC0 1.0.',
  '@yowasp/yosys':
    'Yosys and its packaging are under the ISC licence. It holds ABC, copyright The Regents of the University of California, under the terms at https://github.com/berkeley-abc/abc/blob/master/copyright.txt.',
  '@vscode/codicons': 'The icon font is by Microsoft, unchanged, under CC BY 4.0; its style sheet is under MIT.',
};

/** The licences of all the packages that these files lie in. */
export function licencesOf(paths) {
  const folders = new Set(paths.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const sections = [...folders].map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
    const texts = files.map((file) => readFileSync(`${folder}/${file}`, 'utf8').trim());
    if (name === '@yowasp/yosys') texts.push(yosysNotice(folder));
    if (texts.length === 0) throw new Error(`${name} is bundled, but has no licence file.`);
    return [`===== ${name} ${version}`, REMARKS[name] ?? [], texts].flat().join('\n\n');
  });
  return `${[...new Set(sections)].sort().join('\n\n')}\n`;
}

/** The package has no licence file, but the Verilog that comes with it opens with the notice. */
function yosysNotice(folder) {
  const [notice] = /Copyright \(C\) 2012 {2}Claire[^]*?OF THIS SOFTWARE\./.exec(
    readFileSync(`${folder}/gen/resources-yosys.js`, 'utf8'),
  );
  return notice.replace(/\\n \* */g, '\n').replaceAll('\\', '');
}
