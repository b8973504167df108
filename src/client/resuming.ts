// Makes subscriptions go on from their last cursor. The gateway sends it in `extensions.resume` to a client that
// sends the same, so the document needs neither `cursor` nor `after`.

interface Request {
  extensions?: Record<string, unknown> | null;
}

interface Result {
  data?: unknown;
  errors?: unknown;
  extensions?: { resume?: { after: string | null } };
}

interface Sink {
  next(result: Result): void;
  error(error: unknown): void;
  complete(): void;
}

type Subscribe = (request: Request, sink: Sink, ...rest: unknown[]) => () => void;

export interface ResumingOptions {
  /** How long to wait before subscribing again, after so many failures in a row. */
  retryDelayMs?: (failures: number) => number;
}

const PASSING_CODES = ['SLOW_CONSUMER', 'UNAVAILABLE', 'RATE_LIMITED'];
/** graphql-ws's close codes for a timeout and for the server's own trouble. The rest of 4000 to 4999 are refusals. */
const PASSING_CLOSES = [4408, 4500, 4504];

/** Spread out, so that a gateway that restarts is not met by all its clients at once. */
function usualDelayMs(failures: number): number {
  return Math.min(250 * 2 ** failures, 10_000) * (0.5 + Math.random() / 2);
}

/** For a list of GraphQL errors, a websocket's event, or graphql-sse's `NetworkError`. */
function mayPass(failure: unknown): boolean {
  if (Array.isArray(failure))
    return (failure as { extensions?: { code?: string } }[]).every(({ extensions }) =>
      PASSING_CODES.includes(extensions?.code ?? ''),
    );
  const { code, response } = Object(failure) as { code?: unknown; response?: { status: number } };
  if (typeof code === 'number' && code >= 4000) return PASSING_CLOSES.includes(code);
  return !response || response.status >= 500 || response.status === 408 || response.status === 429;
}

function subscribeResuming(
  subscribe: Subscribe,
  delayMs: (failures: number) => number,
  ...[request, sink, ...rest]: Parameters<Subscribe>
): () => void {
  // Both clients send the same object again when they reconnect by themselves, so it is changed in place.
  const resume: { after: string | null } = { after: null };
  const sent = { ...request, extensions: { ...request.extensions, resume } };
  /** Only a subscription's results have `resume`, so a mutation is never sent again from here. */
  let isStream = false;
  let failures = 0;
  let stop: () => void;

  function open(): void {
    let current = true;
    function retried(failure: unknown): boolean {
      if (!isStream || !mayPass(failure)) return false;
      stop();
      const timer = setTimeout(open, delayMs(failures++));
      stop = () => clearTimeout(timer);
      return true;
    }
    const attempt: Sink = {
      next(result) {
        if (!current) return;
        // Server-sent events carry a stream's last error as a result.
        if (!result.data && result.errors && retried(result.errors)) return;
        if (result.extensions?.resume)
          [isStream, failures, resume.after] = [true, 0, result.extensions.resume.after];
        sink.next(result);
      },
      error(error) {
        if (current && !retried(error)) sink.error(error);
      },
      complete() {
        if (current) sink.complete();
      },
    };
    const unsubscribe = subscribe(sent, attempt, ...rest);
    stop = () => {
      current = false;
      unsubscribe();
    };
  }

  open();
  return () => stop();
}

function iterateOver(
  subscribe: Subscribe,
  request: Request,
  ...rest: unknown[]
): AsyncIterableIterator<Result> {
  const waiting: Result[] = [];
  let end: { error?: unknown } | undefined;
  let wake = (): void => {};
  const finish = (outcome: typeof end): void => ((end ??= outcome), wake());
  const unsubscribe = subscribe(
    request,
    {
      next: (result) => (waiting.push(result), wake()),
      error: (error) => finish({ error }),
      complete: () => finish({}),
    },
    ...rest,
  );
  async function* results(): AsyncGenerator<Result> {
    for (;;) {
      if (waiting.length > 0) yield waiting.shift()!;
      else if (!end) await new Promise<void>((resolve) => (wake = resolve));
      else if ('error' in end) throw end.error;
      else return;
    }
  }
  const generator = results();
  const iterator: AsyncIterableIterator<Result> = {
    next: () => generator.next(),
    return() {
      unsubscribe();
      return generator.return(undefined);
    },
    [Symbol.asyncIterator]: () => iterator,
  };
  return iterator;
}

/** A graphql-ws or graphql-sse client whose subscriptions, once open, outlast any outage and lose or repeat nothing. */
export function resuming<Client extends { subscribe: unknown; dispose(): unknown }>(
  client: Client,
  { retryDelayMs = usualDelayMs }: ResumingOptions = {},
): Client {
  const running = new Set<() => void>();
  const subscribe: Subscribe = (request, sink, ...rest) => {
    const stop = subscribeResuming(
      client.subscribe as Subscribe,
      retryDelayMs,
      request,
      {
        next: (result) => sink.next(result),
        error(error) {
          if (running.delete(end)) sink.error(error);
        },
        complete: () => end(),
      },
      ...rest,
    );
    function end(): void {
      if (!running.delete(end)) return;
      stop();
      sink.complete();
    }
    running.add(end);
    return end;
  };
  return {
    ...client,
    subscribe,
    iterate: (request: Request, ...rest: unknown[]) => iterateOver(subscribe, request, ...rest),
    dispose() {
      for (const end of running) end();
      return client.dispose();
    },
  };
}
