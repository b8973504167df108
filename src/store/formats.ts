// The two stored formats of our own. Both are packed XDR, and begin with a version for later changes.
import type { LedgerClosing } from '../normalize/ledger.ts';
import { packPositions, unpackPositions } from '../normalize/position.ts';
import { DecodedTransaction } from '../normalize/decoded-transaction.ts';
import type { Transaction } from '../normalize/transaction.ts';
import type { Network } from '../stellar/network.ts';
import { splitToid } from '../stellar/toid.ts';
import * as xdr from '../stellar/xdr.ts';
import { TRACE } from './trace-format.ts';
import { packWords, unpackWords } from './word-packing.ts';

const VERSION = 1;
/** A body of version 1 and then a trace of calls. One without a trace is still written as version 1. */
const TRACED_VERSION = 2;
const UNBOUNDED = 2 ** 32 - 1;

const scratch = new xdr.Writer(64 * 1024);

function begin(version: number): xdr.Writer {
  scratch.length = 0;
  scratch.int32(version);
  return scratch;
}

function open(stored: Uint8Array, newest: number): { reader: xdr.Reader; version: number } {
  const reader = unpackWords(xdr.asBuffer(stored));
  const version = reader.int32();
  if (version < VERSION || version > newest) reader.unknown('stored format');
  return { reader, version };
}

/** With its length in front, a part can be passed over without being walked. */
function writePart(writer: xdr.Writer, ...pieces: Uint8Array[]): void {
  writer.int32(pieces.reduce((length, piece) => length + piece.length, 0));
  for (const piece of pieces) writer.raw(piece);
}

function readPart<T>(reader: xdr.Reader, codec: xdr.Codec<T>): xdr.Encoded<T> {
  const start = reader.take(reader.uint32());
  return new xdr.Encoded(codec, reader.source, start, reader.position, reader.view);
}

/** Like `packClosing`'s, the result must be copied before the next call. */
export function packTransaction(transaction: Transaction): Buffer {
  const { ledger, parts, trace } = transaction;
  const writer = begin(trace ? TRACED_VERSION : VERSION);
  writer.int64(BigInt(ledger.closedAt));
  writer.int32(ledger.protocol);
  writer.hash(parts.hash);
  writer.int32(parts.feeEventsBefore);
  writer.int32(parts.refundEventsBefore);
  writePart(writer, parts.envelope.bytes);
  writePart(writer, parts.result.bytes);
  writePart(writer, parts.feeChanges.bytes);
  writePart(writer, ...metaWithoutTraces(transaction));
  writePart(writer, parts.refundChanges.bytes);
  if (trace) TRACE.write(writer, trace);
  return packWords(writer);
}

export function unpackTransaction(id: bigint, body: Uint8Array, network: Network): Transaction {
  const { ledger: sequence, transaction: index } = splitToid(id);
  const { reader, version } = open(body, TRACED_VERSION);
  return new DecodedTransaction(
    { network, sequence, closedAt: Number(reader.int64()), protocol: reader.int32() },
    {
      index,
      hash: reader.hash(),
      feeEventsBefore: reader.int32(),
      refundEventsBefore: reader.int32(),
      envelope: readPart(reader, xdr.TransactionEnvelope),
      result: readPart(reader, xdr.TransactionResult),
      feeChanges: readPart(reader, xdr.LedgerEntryChanges),
      meta: readPart(reader, xdr.TransactionMeta),
      refundChanges: readPart(reader, xdr.LedgerEntryChanges),
      storedTrace:
        version === TRACED_VERSION
          ? new xdr.Encoded(TRACE, reader.source, reader.position, reader.end, reader.view)
          : null,
    },
  );
}

const NO_DIAGNOSTICS = xdr.encode(xdr.DiagnosticEvents, []);

/** Diagnostic events end the meta. Only those that tell why a transaction failed are kept. */
function metaWithoutTraces({
  parts: { meta },
  meta: { diagnostics },
  successful,
}: Transaction): Uint8Array[] {
  if (diagnostics === null) return [meta.bytes];
  const kept = successful
    ? NO_DIAGNOSTICS
    : xdr.encode(xdr.DiagnosticEvents, diagnostics.value.filter(tellsFailure));
  return [meta.source.subarray(meta.start, diagnostics.start), kept];
}

function tellsFailure({ event }: xdr.DiagnosticEvent): boolean {
  const name = event.body.value.topics[0]?.value.value;
  return event.type === 'diagnostic' && (name === 'error' || name === 'host_fn_failed');
}

export function packClosing({ upgrades, evictedKeys, eventPositions }: LedgerClosing): Buffer {
  const writer = begin(VERSION);
  writer.varOpaque(packPositions(eventPositions), UNBOUNDED);
  writer.int32(upgrades.length);
  for (const upgrade of upgrades) xdr.UpgradeEntryMeta.write(writer, upgrade);
  writer.int32(evictedKeys.length);
  for (const key of evictedKeys) writer.raw(key.bytes);
  return packWords(writer);
}

export function unpackClosing(sequence: number, closedAt: number, stored: Uint8Array): LedgerClosing {
  const { reader } = open(stored, VERSION);
  return {
    sequence,
    closedAt,
    eventPositions: unpackPositions(reader.opaque(reader.uint32())),
    upgrades: Array.from({ length: reader.uint32() }, () => xdr.UpgradeEntryMeta.read(reader)),
    evictedKeys: Array.from({ length: reader.uint32() }, () => xdr.Encoded.next(xdr.LedgerKey, reader)),
  };
}

/** What a transaction is looked up by. Hashes that share a key are told apart once their rows are read. */
export function hashKey(hash: string): bigint {
  return BigInt.asIntN(64, BigInt(`0x${hash.slice(0, 16)}`));
}
