// What the server's tests share.
import { once } from 'node:events';
import pg from 'pg';
import { vi } from 'vitest';
import { WebSocket } from 'ws';
import type { GraphqlClient, Loose } from '../support/graphql-client.ts';

interface Served {
  url: string;
}

export const get = ({ url }: Served, path: string, headers: Record<string, string> = {}) =>
  fetch(new URL(path, url), { headers });

/** For a hook, where `expect.poll` cannot be used. */
export async function untilServed({ query }: GraphqlClient, sequence: number) {
  const latest = async () => (await query('{ status { latestLedger } }')).status.latestLedger;
  await vi.waitUntil(async () => (await latest()) >= sequence, { timeout: 60_000, interval: 100 });
}

export const codeOf = (reply: Loose) => reply.errors?.[0].extensions.code;

export const repeat = (count: number, text: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => text(index)).join(' ');

/** A websocket on which the test speaks the protocol itself. */
export async function openSocket({ url }: Served, { init = true, headers = {} } = {}) {
  const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws', { headers });
  const unread: Loose[] = [];
  socket.on('message', (data: Buffer) => unread.push(JSON.parse(data.toString())));
  const closed = new Promise<{ code: number; reason: string }>((resolve) =>
    socket.on('close', (code, reason) => resolve({ code, reason: reason.toString() })),
  );
  await once(socket, 'open');
  const send = (message: object) => socket.send(JSON.stringify(message));
  async function next(): Promise<Loose> {
    if (unread.length === 0) await once(socket, 'message');
    return unread.shift();
  }
  if (init) {
    send({ type: 'connection_init' });
    await next();
  }
  const subscribe = (id: string, query: string, variables?: object) =>
    send({ id, type: 'subscribe', payload: { query, variables } });
  return { socket, unread, closed, send, subscribe, next };
}

/** Makes every read of a table wait until `release`. */
export async function lockTable(databaseUrl: string, table: string) {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  await client.query(`BEGIN; LOCK TABLE ${table}`);
  const waiting = `SELECT FROM pg_locks WHERE NOT granted
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;
  return {
    async untilWaitedFor(readers = 1) {
      while ((await client.query(waiting)).rows.length < readers) await client.query('SELECT pg_sleep(0.02)');
    },
    release: () => client.end(),
  };
}
