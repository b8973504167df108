import type { TypedDocumentNode } from '@graphql-typed-document-node/core';
import { print } from 'graphql';
import { createClient } from 'graphql-ws';
import { WebSocket } from 'ws';

/** JSON of a shape that the test itself asserts. */
export type Loose = ReturnType<typeof JSON.parse>;

type Document<Data> = string | TypedDocumentNode<Data, Loose>;
type Variables = Record<string, unknown>;

const text = (document: Document<unknown>) => (typeof document === 'string' ? document : print(document));

export function graphqlClient(url: string, headers: Record<string, string> = {}) {
  function post(
    document: Document<unknown>,
    variables?: Variables,
    init: Omit<RequestInit, 'headers'> & { headers?: Record<string, string> } = {},
  ) {
    const body = JSON.stringify({ query: text(document), variables });
    return fetch(url, {
      method: 'POST',
      body,
      ...init,
      headers: { 'content-type': 'application/json', ...headers, ...init.headers },
    });
  }

  /** The whole reply, errors included. */
  async function request(document: Document<unknown>, variables?: Variables): Promise<Loose> {
    return (await post(document, variables)).json();
  }

  /** The data of a reply that must have no errors. */
  async function query<Data = Loose>(document: Document<Data>, variables?: Variables): Promise<Data> {
    return dataOf(await request(document, variables));
  }

  /** Every node of a connection. The query takes `$after`, and `connectionOf` finds the connection in its data. */
  async function all(
    document: string,
    variables: Variables = {},
    connectionOf = (data: Loose): Loose => Object.values(data)[0],
  ) {
    const nodes: Loose[] = [];
    for (let after = null; ;) {
      const page: Loose = connectionOf(await query(document, { ...variables, after }));
      nodes.push(...page.nodes);
      if (!page.pageInfo.hasNextPage) return nodes;
      after = page.pageInfo.endCursor;
    }
  }

  async function* overWebsocket(
    document: Document<unknown>,
    variables: Variables | undefined,
    signal: AbortSignal,
  ) {
    const client = createClient({
      url: url.replace('http', 'ws'),
      webSocketImpl: WebSocket,
      retryAttempts: 0,
      connectionParams: headers,
    });
    const results = client.iterate({ query: text(document), variables });
    signal.addEventListener('abort', () => void results.return?.());
    try {
      yield* results;
    } finally {
      await client.dispose();
    }
  }

  async function* overSse(
    document: Document<unknown>,
    variables: Variables | undefined,
    signal: AbortSignal,
  ) {
    const response = await post(document, variables, { signal, headers: { accept: 'text/event-stream' } });
    let unread = '';
    for await (const chunk of response.body!.pipeThrough(new TextDecoderStream())) {
      const events = (unread + chunk).split('\n\n');
      unread = events.pop()!;
      for (const event of events)
        if (event.includes('event: next')) yield JSON.parse(/^data: (.*)$/m.exec(event)![1]!);
    }
  }

  /** `next` gives the value of the subscription's one field, and throws its errors. */
  function subscribe(document: Document<unknown>, variables?: Variables, transport: 'ws' | 'sse' = 'ws') {
    const closed = new AbortController();
    const results = (transport === 'ws' ? overWebsocket : overSse)(document, variables, closed.signal);
    async function next(): Promise<Loose> {
      const { done, value } = await results
        .next()
        .catch((errors: unknown) => ({ done: false, value: { errors } }));
      if (done) throw new Error('The subscription ended');
      return Object.values(dataOf(value))[0];
    }
    /** Reads batches until they have held `count` nodes. */
    async function take(count: number) {
      const nodes: Loose[] = [];
      let cursor = '';
      while (nodes.length < count) {
        const batch = await next();
        nodes.push(...batch.nodes);
        cursor = batch.cursor;
      }
      return { nodes, cursor };
    }
    const close = () => {
      closed.abort();
      results.return().catch(() => {});
    };
    return { next, take, close };
  }

  return { url, post, request, query, all, subscribe };
}

export type GraphqlClient = ReturnType<typeof graphqlClient>;

function dataOf({ data, errors }: Loose): Loose {
  if (!errors) return data;
  const described = Array.isArray(errors)
    ? JSON.stringify(errors.slice(0, 3))
    : `${errors.code ?? ''} ${errors.reason ?? errors.message}`;
  throw Object.assign(new Error(described), { errors });
}
