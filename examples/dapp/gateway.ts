// urql for queries, and graphql-ws under it for subscriptions.
import {
  type AnyVariables,
  Client,
  type CombinedError,
  fetchExchange,
  subscriptionExchange,
  type TypedDocumentNode,
} from '@urql/core';
import { createClient } from 'graphql-ws';
import { settings } from './settings.ts';

const RETRY_MS = 1000;
const POLL_MS = 15_000;
const PING_MS = 10_000;
/** Asking again mends these, as it does a lost connection. */
const PASSING_CODES = ['SLOW_CONSUMER', 'UNAVAILABLE', 'STATE_UNAVAILABLE', 'RATE_LIMITED', 'TIMEOUT'];

let pongDeadline: number | undefined;

export const socket = createClient({
  url: settings.gateway.replace(/^http/, 'ws'),
  // Its own retries would send the first cursor again, so `subscribe` below does them.
  retryAttempts: 0,
  keepAlive: PING_MS,
  on: {
    // A connection can die without closing.
    ping(received) {
      if (!received) pongDeadline = window.setTimeout(() => socket.terminate(), PING_MS);
    },
    pong: () => clearTimeout(pongDeadline),
    closed: () => clearTimeout(pongDeadline),
  },
});

const client = new Client({
  url: settings.gateway,
  exchanges: [
    fetchExchange,
    subscriptionExchange({
      forwardSubscription: (request) => ({
        subscribe: (sink) => ({ unsubscribe: socket.subscribe({ ...request, query: request.query! }, sink) }),
      }),
    }),
  ],
});

/** A part of the page. Its signal aborts when the user asks it for something else. */
export interface View {
  signal: AbortSignal;
  /** Null clears the message. */
  showError(message: string | null): void;
}

/** Shows an error, and returns whether to try again. */
function report(view: View, { graphQLErrors: [error] }: CombinedError): boolean {
  // GraphQL's account of which variable was refused means nothing to the person who typed it.
  if (error) view.showError(error.message.replace(/^Variable .*; (Expected type "\w+"\. )?/s, ''));
  return !error || PASSING_CODES.includes(String(error.extensions.code));
}

/** Calls `show` with the answer, however long the gateway is away, unless the view has moved on. */
export function query<Data, Variables extends AnyVariables>(
  view: View,
  document: TypedDocumentNode<Data, Variables>,
  variables: Variables,
  show: (data: Data) => void,
): void {
  void client.query(document, variables).then(({ data, error }) => {
    if (view.signal.aborted) return;
    if (!error) show(data!);
    else if (report(view, error)) setTimeout(() => query(view, document, variables, show), RETRY_MS);
  });
}

/** Asks now, every so often, and whenever the function that it returns is called. */
export function poll<Data, Variables extends AnyVariables>(
  view: View,
  document: TypedDocumentNode<Data, Variables>,
  variables: Variables,
  show: (data: Data) => void,
): () => void {
  let current: AbortController | undefined;
  function ask(): void {
    current?.abort();
    current = new AbortController();
    query(
      { ...view, signal: AbortSignal.any([view.signal, current.signal]) },
      document,
      variables,
      (data) => {
        view.showError(null);
        show(data);
      },
    );
  }
  const timer = setInterval(ask, POLL_MS);
  view.signal.addEventListener('abort', () => clearInterval(timer));
  ask();
  return ask;
}

/** Subscribes, and again after each drop. `variables` is asked each time, so it can give the latest cursor. */
export function subscribe<Data, Variables extends AnyVariables>(
  view: View,
  document: TypedDocumentNode<Data, Variables>,
  variables: () => Variables,
  show: (data: Data, isFirst: boolean) => void,
): void {
  if (view.signal.aborted) return;
  let isFirst = true;
  const subscription = client.subscription(document, variables()).subscribe(({ data, error, hasNext }) => {
    if (data && !error) {
      view.showError(null);
      show(data, isFirst);
      isFirst = false;
    }
    if (hasNext && !error) return;
    stop();
    if (!error || report(view, error)) setTimeout(() => subscribe(view, document, variables, show), RETRY_MS);
  });
  function stop(): void {
    subscription.unsubscribe();
    view.signal.removeEventListener('abort', stop);
  }
  view.signal.addEventListener('abort', stop);
}
