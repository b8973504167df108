import type { ServerResponse } from 'node:http';
import { keyOfEntry } from '../../src/normalize/entry-change.ts';
import { peekHeader } from '../../src/stellar/ledger-header.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { LoopbackServer, type ReceivedRequest } from './loopback-server.ts';

type Params = Record<string, unknown>;
type Ledger = { sequence: number; bytes: Buffer };

/** Thrown by a method to answer with a JSON-RPC error. */
export class RpcRefusal extends Error {
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

/** Stellar RPC's ledger methods, over a list that the test may change at any time, such as `chain.ledgers`. */
export class RpcServer extends LoopbackServer {
  ledgers: Ledger[];
  /** What getLedgerEntries finds, such as `chain.entries()`. */
  entries: xdr.Encoded<xdr.LedgerEntry>[] = [];
  /** Ledgers before this one are past retention. */
  oldestLedger = 0;
  maxLimit = 200;
  healthy = true;
  /** Requests without these get HTTP 401. */
  requiredHeaders: Record<string, string> = {};
  /** Add others here, such as `sendTransaction`. */
  readonly methods: Record<string, (params: Params) => unknown>;

  constructor(passphrase: string, ledgers: Ledger[]) {
    super();
    this.ledgers = ledgers;
    this.methods = {
      getNetwork: () => ({ passphrase, protocolVersion: this.#latest().protocolVersion }),
      getLatestLedger: () => this.#latest(),
      getLedgers: (params) => this.#getLedgers(params),
      getLedgerEntries: (params) => this.#getLedgerEntries(params.keys as string[]),
      getHealth: () => {
        if (!this.healthy)
          throw new RpcRefusal(-32603, 'latency (31s) since last known ledger closed is too high');
        return { status: 'healthy', ledgerRetentionWindow: 120_960, ...this.#range() };
      },
    };
  }

  /** The parameters of each call of a method so far. */
  calls(method: string): Params[] {
    const posted = this.requests.filter((request) => request.method === 'POST');
    return posted
      .map(({ body }) => JSON.parse(body.toString()))
      .flatMap((call) => (call.method === method ? [call.params] : []));
  }

  protected async answer(request: ReceivedRequest, response: ServerResponse): Promise<void> {
    const authorized = Object.entries(this.requiredHeaders).every(
      ([name, value]) => request.headers[name] === value,
    );
    if (!authorized) return void response.writeHead(401).end();
    if (request.method !== 'POST') return void response.writeHead(405).end();
    if (request.headers['content-type'] !== 'application/json') return void response.writeHead(415).end();
    const { id, method, params } = JSON.parse(request.body.toString());
    let outcome;
    try {
      const handler = this.methods[method];
      if (!handler) throw new RpcRefusal(-32601, 'method not found');
      if (Array.isArray(params)) throw new RpcRefusal(-32602, 'invalid parameters');
      outcome = { result: await handler(params ?? {}) };
    } catch (error) {
      if (!(error instanceof RpcRefusal)) throw error;
      outcome = { error: { code: error.code, message: error.message } };
    }
    response.writeHead(200, { 'content-type': 'application/json' });
    response.end(JSON.stringify({ jsonrpc: '2.0', id, ...outcome }));
  }

  #range(): { oldestLedger: number; latestLedger: number } {
    const [first, last] = [this.ledgers[0], this.ledgers.at(-1)];
    if (!first || !last) throw new RpcRefusal(-32603, 'data stores are not initialized');
    return { oldestLedger: Math.max(this.oldestLedger, first.sequence), latestLedger: last.sequence };
  }

  #latest(): { id: string; sequence: number; protocolVersion: number } {
    const { latestLedger: sequence } = this.#range();
    const { hash, header } = peekHeader(this.ledgers.at(-1)!.bytes);
    return { id: hash, sequence, protocolVersion: header.value.ledgerVersion };
  }

  #getLedgerEntries(keys: string[]): object {
    if (keys.length > 200)
      throw new RpcRefusal(-32602, `key count (${keys.length}) exceeds maximum supported (200)`);
    const entries = this.entries
      .map((entry) => ({
        key: keyOfEntry(entry).toString(),
        xdr: xdr.encode(xdr.LedgerEntryData, entry.value.data).toString('base64'),
        lastModifiedLedgerSeq: entry.value.lastModifiedLedgerSeq,
      }))
      .filter(({ key }) => keys.includes(key));
    return { entries, latestLedger: this.#range().latestLedger };
  }

  #getLedgers(params: Params): object {
    const { startLedger, pagination } = params as {
      startLedger?: number;
      pagination?: { cursor?: string; limit?: number };
    };
    const { cursor, limit = Math.min(50, this.maxLimit) } = pagination ?? {};
    const range = this.#range();
    if (cursor && startLedger) {
      throw new RpcRefusal(-32600, `startLedger (${startLedger}) and cursor (${cursor}) cannot both be set`);
    }
    if (limit > this.maxLimit) throw new RpcRefusal(-32600, `limit must not exceed ${this.maxLimit}`);
    const start = cursor ? Number(cursor) + 1 : (startLedger ?? 0);
    if (start < range.oldestLedger || start > range.latestLedger) {
      const bounds = `must be between the oldest ledger: ${range.oldestLedger} and the latest ledger: ${range.latestLedger} for this rpc instance`;
      throw cursor
        ? new RpcRefusal(-32602, `cursor ('${cursor}') ${bounds}`)
        : new RpcRefusal(-32600, `start ledger (${start}) ${bounds}`);
    }
    const page = this.ledgers.filter(({ sequence }) => sequence >= start).slice(0, limit);
    return { ledgers: page.map(ledgerItem), cursor: `${page.at(-1)?.sequence}`, ...range };
  }
}

/** A ledger as getLedgers lists it. */
export function ledgerItem({ sequence, bytes }: Ledger): Record<string, unknown> {
  const entry = peekHeader(bytes);
  return {
    hash: entry.hash,
    sequence,
    ledgerCloseTime: `${entry.header.value.scpValue.closeTime}`,
    headerXdr: xdr.encode(xdr.LedgerHeaderHistoryEntry, entry).toString('base64'),
    metadataXdr: bytes.toString('base64'),
  };
}

export function startRpcServer(options: { passphrase: string; ledgers: Ledger[] }): Promise<RpcServer> {
  return new RpcServer(options.passphrase, options.ledgers).start();
}
