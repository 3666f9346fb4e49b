import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { Uri, type Webview, type WebviewPanel, window, workspace } from 'vscode';
import { overlay, type Overrides, type Target } from '../server/src/base/target';
import { plain } from '../server/src/base/wording';
import {
  CANCEL_LAYOUT,
  COMPARE_LAYOUT,
  type CompareParams,
  type LayoutUpdate,
  WATCH_LAYOUT,
  type WatchParams,
} from '../server/src/lsp/protocol';
import type { FromPanel, Light, PictureFormat, SettingEdit, Subject, ToPanel, Wheel } from '../webview/messages';
import { type Export, exportResult } from './export';
import { LineShifts } from './line-shifts';
import { revealSource } from './reveal';
import type { Server } from './server';
import { setUpProject } from './set-up';
import { type Change, SettingsFile } from './settings-file';
import { exportViews } from './views';

/** The picture of one design. The server redraws it for as long as it is open. */
export class LayoutPanel {
  readonly id = randomUUID();
  readonly shifts = new LineShifts();
  /** Of the last run that gave a picture. */
  private result: Pick<LayoutUpdate, 'defaultOutput' | 'formats' | 'inputs'> = {};
  /** The edits of the floorplan that were made here, and the end of the last. */
  private readonly changes: Change[] = [];
  private editing: Promise<unknown> = Promise.resolve();
  private hasPicture = false;
  private isClosed = false;
  private onPicture?: (bytes?: Uint8Array) => void;

  constructor(
    readonly view: WebviewPanel,
    readonly subject: Subject,
    assets: Uri,
    private readonly server: Server,
  ) {
    const { webview } = view;
    webview.options = { enableScripts: true, localResourceRoots: [assets] };
    webview.onDidReceiveMessage((message: FromPanel) => this.receive(message));
    view.onDidDispose(() => {
      this.isClosed = true;
      this.onPicture?.();
      server.notify(WATCH_LAYOUT, { ...subject, id: this.id, watch: false } satisfies WatchParams);
    });
    webview.html = pageOf(webview, assets);
    server.start();
  }

  /** Has the server run the job, now and after each save. */
  watch(target: Target = this.subject.target): void {
    this.subject.target = target;
    this.configure();
    // As in a comparison with an earlier commit.
    if (Uri.parse(this.subject.uri).scheme !== 'file')
      return this.update({ state: 'failed', message: 'Only a file on disk can be drawn.' });
    this.server.notify(WATCH_LAYOUT, { ...this.subject, id: this.id, watch: true } satisfies WatchParams);
  }

  /** Follows its source, and its constraints, when they or a folder above them are renamed. Returns whether either was. */
  follow(renamed: (path: string) => string): boolean {
    const { subject } = this;
    const before = JSON.stringify(subject);
    const source = Uri.parse(subject.uri);
    if (source.scheme === 'file') subject.uri = Uri.file(renamed(source.fsPath)).toString();
    const timing = subject.target.overrides?.timing as { sdc?: string[] } | undefined;
    if (timing?.sdc) timing.sdc = timing.sdc.map(renamed);
    const isMoved = JSON.stringify(subject) !== before;
    if (isMoved) this.watch();
    return isMoved;
  }

  configure(): void {
    const wheel = workspace.getConfiguration('slicewright').get<Wheel>('wheel', 'auto');
    this.post({ type: 'subject', subject: this.subject, wheel });
  }

  update(update: Omit<LayoutUpdate, 'id'>): void {
    if (update.state === 'started') this.shifts.runBegins();
    if (update.scenes) this.shifts.pictureArrives();
    this.hasPicture ||= update.scenes !== undefined;
    const { defaultOutput, formats, inputs, ...shown } = update;
    if (update.state === 'done') this.result = { defaultOutput, formats, inputs };
    this.post({ type: 'update', ...shown });
  }

  /** Lays settings over those chosen so far, and runs the job again if that changes any. */
  choose(overrides: Overrides): void {
    const { target } = this.subject;
    const chosen = overlay(target.overrides ?? {}, overrides);
    if (!isDeepStrictEqual(chosen, target.overrides ?? {})) this.watch({ ...target, overrides: chosen });
  }

  reads({ fsPath }: Uri): boolean {
    return this.result.inputs?.some((input) => Uri.file(input).fsPath === fsPath) ?? false;
  }

  light(light: Light): void {
    const place = light.place && { ...light.place, line: this.shifts.backward(light.place.file, light.place.line) };
    this.post({ type: 'light', ...light, place });
  }

  /** What an export of this panel is about. */
  get exportable(): Export {
    const { uri, target } = this.subject;
    const { formats, defaultOutput: suggestion } = this.result;
    const picture = this.hasPicture ? (format: PictureFormat) => this.picture(format) : undefined;
    return { source: Uri.parse(uri), target, panel: this.id, formats, suggestion, picture };
  }

  /** Nothing, if the panel is closed first. */
  private picture(format: PictureFormat): Promise<Uint8Array | undefined> {
    return new Promise((resolve) => {
      if (this.isClosed) return resolve(undefined);
      this.onPicture = resolve;
      this.post({ type: 'picture', format });
    });
  }

  private receive(message: FromPanel): void {
    const { id, subject, server } = this;
    if (message.type === 'ready') {
      this.hasPicture = false;
      this.watch();
    } else if (message.type === 'export') exportResult(server, this.exportable).catch(tellFailure);
    else if (message.type === 'exportViews') exportViews(server, this.exportable).catch(tellFailure);
    else if (message.type === 'edit') this.editing = this.editing.then(() => this.edit(message)).catch(tellFailure);
    else if (message.type === 'setUp') setUpProject(server, Uri.parse(subject.uri)).catch(tellFailure);
    else if (message.type === 'undo') this.editing = this.editing.then(() => this.undo()).catch(tellFailure);
    else if (message.type === 'picture') this.onPicture?.(Buffer.from(message.content, message.encoding));
    else if (message.type === 'cancel') server.notify(CANCEL_LAYOUT, { id });
    else if (message.type === 'reveal') void revealSource(this.shifts.forward(message.range), this.view.viewColumn);
    else if (message.type === 'choose') this.choose(message.overrides);
    else {
      subject.compare = message.compare;
      this.configure();
      server.notify(COMPARE_LAYOUT, { id, compare: message.compare } satisfies CompareParams);
    }
  }

  private async edit(edit: SettingEdit): Promise<void> {
    const { settingsPath } = await this.server.placesOf(Uri.parse(this.subject.uri));
    const change = await new SettingsFile(settingsPath).edit([edit]);
    if (change && change.before !== change.after) this.changes.push(change);
  }

  private async undo(): Promise<void> {
    const change = this.changes.pop();
    await change?.file.takeBack(change);
  }

  private post(message: ToPanel): void {
    void this.view.webview.postMessage(message);
  }
}

function tellFailure({ message }: Error): void {
  void window.showErrorMessage(plain(message));
}

function pageOf(webview: Webview, assets: Uri): string {
  const asset = (name: string): string => webview.asWebviewUri(Uri.joinPath(assets, name)).toString();
  const { cspSource } = webview;
  const nonce = randomUUID();
  return `<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <title>Slicewright</title>
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${cspSource}; font-src ${cspSource}; script-src 'nonce-${nonce}'">
        <link rel="stylesheet" href="${asset('webview.css')}">
      </head>
      <body><script nonce="${nonce}" src="${asset('webview.js')}"></script></body>
    </html>`;
}
