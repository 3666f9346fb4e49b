import { basename, join, relative } from 'node:path';
import { type ExtensionContext, Uri, ViewColumn, type WebviewPanel, window, workspace } from 'vscode';
import type { Target, ToolName } from '../server/src/base/target';
import { LAYOUT_UPDATE, type LayoutUpdate } from '../server/src/lsp/protocol';
import { isWithin } from '../server/src/tools/job/paths';
import type { Light, Subject } from '../webview/messages';
import { LayoutPanel } from './panel';
import type { Server } from './server';

const PANEL_TYPE = 'slicewright.layout';
/** The first is for text that is seldom edited by hand, the second for bytes that are no text at all. */
const VIEWER_TYPES = ['slicewright.viewer', 'slicewright.gdsViewer'];
const TITLES: Record<ToolName, string> = {
  layout: 'Layout',
  generate: 'Layout',
  render: 'Layout',
  compact: 'Compaction',
  cell: 'Cell layout',
  map: 'Mapping',
  allocate: 'Allocation',
};

function titleOf({ uri, target }: Subject): string {
  return `${TITLES[target.tool]} of ${target.subject ?? basename(Uri.parse(uri).fsPath)}`;
}

/** Every open picture: panels beside a source, those restored after a reload, and read-only editors. */
export class Panels {
  /** The last is the one last opened or used. */
  private readonly open = new Set<LayoutPanel>();

  constructor(
    private readonly context: ExtensionContext,
    private readonly server: Server,
  ) {
    const each = (action: (panel: LayoutPanel) => void): void => this.open.forEach(action);
    const viewer = {
      openCustomDocument: (uri: Uri) => ({ uri, dispose: () => undefined }),
      resolveCustomEditor: ({ uri }: { uri: Uri }, view: WebviewPanel) =>
        this.add(view, { uri: uri.toString(), target: { tool: 'render' } }),
    };
    const webviewOptions = { retainContextWhenHidden: true };
    context.subscriptions.push(
      server.client.onNotification(LAYOUT_UPDATE, ({ id, ...update }: LayoutUpdate) =>
        each((panel) => panel.id === id && panel.update(update)),
      ),
      server.onDidChange((running) =>
        each((panel) =>
          running ? panel.watch() : panel.update({ state: 'failed', message: 'The server has stopped.' }),
        ),
      ),
      workspace.onDidChangeTextDocument((event) => each(({ shifts }) => shifts.record(event))),
      workspace.onDidRenameFiles(({ files }) => {
        const renamed = (path: string): string => {
          const move = files.find(({ oldUri }) => isWithin(path, oldUri.fsPath));
          return move ? join(move.newUri.fsPath, relative(move.oldUri.fsPath, path)) : path;
        };
        // VS Code opens a read-only editor anew by itself.
        for (const panel of this.open)
          if (panel.view.viewType === PANEL_TYPE && panel.follow(renamed)) panel.view.title = titleOf(panel.subject);
      }),
      workspace.onDidChangeConfiguration(
        (event) => event.affectsConfiguration('slicewright') && each((panel) => panel.configure()),
      ),
      window.registerWebviewPanelSerializer(PANEL_TYPE, {
        deserializeWebviewPanel: (view, state?: { subject?: Subject }) =>
          Promise.resolve(state?.subject ? this.add(view, state.subject) : void view.dispose()),
      }),
      ...VIEWER_TYPES.map((type) => window.registerCustomEditorProvider(type, viewer, { webviewOptions })),
    );
  }

  get active(): LayoutPanel | undefined {
    return [...this.open].find(({ view }) => view.active);
  }

  get anyVisible(): boolean {
    return [...this.open].some(({ view }) => view.visible);
  }

  showing(source: Uri, { tool, subject: about }: Target): LayoutPanel | undefined {
    return [...this.open].find(
      ({ subject: { uri, target } }) => uri === source.toString() && target.tool === tool && target.subject === about,
    );
  }

  /** The panel that a command without a target is about: one of the file's own, or else one in sight that is made from it. */
  about(source: Uri): LayoutPanel | undefined {
    const latestFirst = [...this.open].reverse();
    const own = latestFirst.filter(({ subject }) => subject.uri === source.toString());
    return (
      own.find(({ view }) => view.visible) ??
      own.at(0) ??
      latestFirst.find((panel) => panel.view.visible && panel.reads(source))
    );
  }

  show(source: Uri, target: Target): void {
    const uri = source.toString();
    const known = this.showing(source, target);
    if (known) {
      known.view.reveal(undefined, true);
      known.choose(target.overrides ?? {});
      return;
    }
    const title = titleOf({ uri, target });
    const where = { viewColumn: ViewColumn.Beside, preserveFocus: true };
    this.add(window.createWebviewPanel(PANEL_TYPE, title, where, { retainContextWhenHidden: true }), { uri, target });
  }

  light(light: Light): void {
    for (const panel of this.open) if (panel.view.visible) panel.light(light);
  }

  private add(view: WebviewPanel, subject: Subject): void {
    const { extensionUri } = this.context;
    if (view.viewType === PANEL_TYPE) view.iconPath = Uri.joinPath(extensionUri, 'media/icon.png');
    const panel = new LayoutPanel(view, subject, Uri.joinPath(extensionUri, 'dist'), this.server);
    this.open.add(panel);
    view.onDidChangeViewState(() => view.active && this.open.delete(panel) && this.open.add(panel));
    view.onDidDispose(() => this.open.delete(panel));
  }
}
