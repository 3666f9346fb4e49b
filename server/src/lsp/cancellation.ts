import { type CancellationToken, LSPErrorCodes, ResponseError } from 'vscode-languageserver/node';

/** Rejects as the protocol wants once the request is cancelled, after calling `stop`. */
export function unlessCancelled<T>(work: Promise<T>, token: CancellationToken, stop?: () => void): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = (): void => {
      stop?.();
      reject(new ResponseError(LSPErrorCodes.RequestCancelled, 'The request was cancelled.'));
    };
    // A request that was cancelled while it was still queued gets no event.
    if (token.isCancellationRequested) cancel();
    const listener = token.onCancellationRequested(cancel);
    void work.then(resolve, reject).finally(() => listener.dispose());
  });
}

/** Gives the work a signal in place of the token. */
export function cancellable<T>(token: CancellationToken, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  return unlessCancelled(work(controller.signal), token, () => controller.abort());
}
