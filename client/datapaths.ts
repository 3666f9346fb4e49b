import {
  commands,
  EventEmitter,
  type ExtensionContext,
  StatusBarAlignment,
  ThemeIcon,
  type TreeDataProvider,
  TreeItem,
  TreeItemCollapsibleState,
  type Uri,
  window,
  workspace,
} from 'vscode';
import { plain } from '../server/src/base/wording';
import type { TreeNode } from '../server/src/language/guides/guide';
import { ANALYSED, DATAPATH_TREE, SHOW_LAYOUT, type TreeParams } from '../server/src/lsp/protocol';
import type { Panels } from './panels';
import { revealSource } from './reveal';
import { isServed, type Server } from './server';

type Node = TreeNode & { path: number[] };

const PICK_NODE = 'slicewright.pickNode';
const ICONS: Record<TreeNode['kind'], string> = {
  design: 'circuit-board',
  datapath: 'table',
  slices: 'list-flat',
  stages: 'split-horizontal',
  slice: 'dash',
  stage: 'kebab-vertical',
  cell: 'symbol-field',
  more: 'ellipsis',
};

/** The tree of datapaths, slices and stages, and its one-line summary in the status bar, for the netlist last edited. */
export class Datapaths implements TreeDataProvider<Node> {
  private readonly changed = new EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly status = window.createStatusBarItem('slicewright.slices', StatusBarAlignment.Right, 200);
  source?: Uri;

  constructor(
    context: ExtensionContext,
    private readonly server: Server,
    panels: Panels,
  ) {
    this.status.name = 'Slicewright: Slices';
    const follow = (): void => {
      const document = window.activeTextEditor?.document;
      if (document && isServed(document) && document.languageId.endsWith('verilog')) this.source = document.uri;
      void this.refresh();
    };
    context.subscriptions.push(
      this.status,
      this.changed,
      window.registerTreeDataProvider('slicewright.datapaths', this),
      window.onDidChangeActiveTextEditor(follow),
      window.onDidChangeVisibleTextEditors(follow),
      workspace.onDidCloseTextDocument(({ uri }) => {
        if (uri.toString() === this.source?.toString()) this.source = undefined;
        follow();
      }),
      server.client.onNotification(ANALYSED, follow),
      server.onDidChange(follow),
      commands.registerCommand(PICK_NODE, ({ range, cells }: Node) => {
        if (cells) panels.light({ cells, place: range });
        return range && revealSource(range);
      }),
    );
  }

  async getChildren(parent?: Node): Promise<Node[]> {
    if (!this.source) return [];
    const path = parent?.path ?? [];
    const nodes = await this.server.list<TreeNode>(DATAPATH_TREE, {
      uri: this.source.toString(),
      path,
    } satisfies TreeParams);
    return nodes.map((node, k) => ({ ...node, path: [...path, k] }));
  }

  getTreeItem(node: Node): TreeItem {
    const { None, Collapsed, Expanded } = TreeItemCollapsibleState;
    const { kind, label, description, path, range } = node;
    const isOpen = kind === 'design' || (kind === 'datapath' && path[1] === 0);
    return Object.assign(
      new TreeItem(plain(label), kind === 'cell' || kind === 'more' ? None : isOpen ? Expanded : Collapsed),
      {
        id: `${this.source?.toString()} ${path.join()}`,
        description: plain(description),
        iconPath: new ThemeIcon(ICONS[kind]),
        command: range && { title: 'Show', command: PICK_NODE, arguments: [node] },
      },
    );
  }

  private async refresh(): Promise<void> {
    const { status, source } = this;
    const root = (await this.getChildren()).at(0);
    if (source !== this.source) return;
    this.changed.fire();
    const isInSight = window.visibleTextEditors.some(({ document }) => document.uri.toString() === source?.toString());
    if (!root || !isInSight) return status.hide();
    status.text = `$(circuit-board) ${root.description}`;
    status.tooltip = `Slicewright: generate the layout of ${root.label}`;
    status.command = { title: 'Generate layout', command: SHOW_LAYOUT, arguments: [source?.toString()] };
    status.show();
  }
}
