import type { AsOf } from '../../resolvers/state/read.ts';
import type { ApiCall } from '../../server/api-route.ts';
import type { Reply } from '../../server/pages/page.ts';
import type { Parameters } from './parameters.ts';

export interface HorizonCall extends ApiCall {
  params: Parameters;
  /** Of the reply. An endpoint may add to them. */
  headers: Record<string, string>;
}

export interface StreamEvent {
  /** A record's paging token. Without a record, where the stream begins. */
  id?: string;
  record?: object;
}

/** What a URL names, in each form in which it can be asked for. */
export interface Resource {
  read(): Promise<object>;
  /** Its first event opens the stream, so an error before that is an ordinary reply. */
  stream?(): AsyncGenerator<StreamEvent, void>;
  bytes?(): Promise<Uint8Array>;
}

export type Endpoint = (call: HorizonCall) => Resource | Reply | Promise<Resource | Reply>;

export function halReply({ headers }: HorizonCall, status: number, value: object): Reply {
  return {
    status,
    headers: { 'content-type': 'application/hal+json; charset=utf-8', ...headers },
    body: JSON.stringify(value),
  };
}

/** Says what an answer about state rests on. */
export function noteState({ headers }: HorizonCall, { ledger, coverage }: AsOf): void {
  headers['latest-ledger'] = String(ledger);
  headers['state-coverage'] = coverage;
}
