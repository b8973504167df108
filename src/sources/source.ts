import type { RpcClient } from './rpc-client.ts';

/** One LedgerCloseMeta as XDR. Only its header has been looked at. */
export interface RawLedger {
  sequence: number;
  bytes: Buffer;
  /** The file or URL it came from, for messages. It holds no credentials. */
  origin: string;
}

export interface ReadRange {
  /** Ledgers before this one are passed over. */
  from: number;
  /** The last ledger wanted; null for all there are. */
  to: number | null;
  /** Whether to wait at the end of a file or folder for more. RPCs and remote lakes always wait. */
  follow: boolean;
  signal: AbortSignal;
}

export interface LedgerSource {
  /** For logs and `status`. It holds no credentials. */
  readonly description: string;
  /** The RPC servers that it reads from, if any. */
  readonly rpc?: RpcClient;
  /** Where an empty database begins: a local source's first ledger, or a remote one's tip. */
  defaultStart(signal: AbortSignal): Promise<number>;
  /** The newest ledger that the source is known to hold, for progress and lag. It costs no request. */
  knownTip(): number | null;
  /** Ledgers in ascending order, each once. What ends it early is an `OperatorError`. */
  read(range: ReadRange): AsyncIterable<RawLedger>;
}
