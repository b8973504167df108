// Reads the rows of history as Prisma Client would give them, with prepared statements. The operations of 50
// transactions take 0.7 ms this way, and 3.1 ms through Prisma Client.
import pg from 'pg';
import { Decimal } from '../models/decimal.ts';
import type { Address } from '../stellar/address.ts';
import { LAST_OPERATION } from '../stellar/toid.ts';
import type { Statement } from '../store/database.ts';
import { RECORDS } from '../store/history-columns.ts';
import { RECORD_HISTORY_TABLES } from '../store/partitions.ts';
import type { LedgerRange } from '../store/ranges.ts';
import type { RecordTable } from '../subjects/subject.ts';
import { byGroup, groupHolding, type GroupStatement, ledgerOfId, readWithin } from './partition-groups.ts';
import { batched, type Session } from './session.ts';

const { BYTEA, INT8, NUMERIC, TIMESTAMPTZ } = pg.types.builtins;
const parseTime: (text: string) => Date = pg.types.getTypeParser(TIMESTAMPTZ);
const parseBytes: (text: string) => Buffer = pg.types.getTypeParser(BYTEA);
/** Neighbouring rows mostly share their time. */
let lastTime = { text: '', milliseconds: 0 };

/** Reads values as the types that Prisma Client uses. */
export const types = new pg.TypeOverrides();
types.setTypeParser(INT8, BigInt);
types.setTypeParser(NUMERIC, (text) => new Decimal(text));
types.setTypeParser(BYTEA, (text) => {
  const { buffer, byteOffset, length } = parseBytes(text);
  return new Uint8Array(buffer, byteOffset, length);
});
types.setTypeParser(TIMESTAMPTZ, (text) => {
  if (text !== lastTime.text) lastTime = { text, milliseconds: parseTime(text).getTime() };
  return new Date(lastTime.milliseconds);
});

/** A statement whose values are read as the types that Prisma Client uses. */
export function rowStatement(name: string, text: string): Statement & { types: pg.CustomTypesConfig } {
  return { name, text, types };
}

export function selectList({ columns }: { columns: readonly { name: string; field: string }[] }): string {
  return columns.map(({ name, field }) => `${name} AS "${field}"`).join(', ');
}

export interface RecordsRead {
  /** Of transactions. */
  ids: readonly bigint[];
  /** The read may stop once it has this many rows. */
  enough: number;
  /** For operations: those in which this address takes no part may be left out. */
  participant?: Address;
}

interface RecordRow {
  transactionId: bigint;
}

type Loader = (session: Session, read: RecordsRead) => Promise<RecordRow[]>;

function ledgersOfIds(ids: readonly bigint[]): LedgerRange {
  const ledgers = ids.map((id) => ledgerOfId(id).first);
  return { first: Math.min(...ledgers), last: Math.max(...ledgers) };
}

function loaderOf({ name, partitionedBy, primaryKey }: (typeof RECORD_HISTORY_TABLES)[number]): Loader {
  const narrowed =
    name === 'operations' ? 'AND (r.participant IS NULL OR r.participant = ANY(participants))' : '';
  // The OFFSET keeps the subquery as it is written, and so the rows in the order of the ids.
  const statement: GroupStatement = {
    name: `${name}-of-transactions`,
    column: partitionedBy,
    holds: 'toids',
    types,
    text: (within) => `
      SELECT place::int, found.*
      FROM unnest($3::text[], $4::int[], $5::text[]) WITH ORDINALITY AS r(ids, enough, participant, place), LATERAL (
        SELECT one.* FROM unnest(r.ids::bigint[]) AS wanted, LATERAL (
          SELECT ${selectList(RECORDS[name])} FROM ${name}
          WHERE ${partitionedBy} >= wanted AND ${partitionedBy} <= wanted + ${LAST_OPERATION} AND ${within} ${narrowed}
          ORDER BY ${primaryKey} OFFSET 0
        ) one LIMIT r.enough
      ) found`,
  };
  return batched<RecordsRead, RecordRow[]>(async (session, reads) => {
    // The operations of one transaction all ask for its effects at the same moment.
    const keys = reads.map(({ ids, enough, participant }) => `${ids.join()} ${enough} ${participant}`);
    const distinct = new Map(keys.map((key, i) => [key, reads[i]!]));
    const byKey = new Map<string, RecordRow[]>();
    await Promise.all(
      byGroup(session, distinct, ([, { ids }]) => ledgersOfIds(ids)).map(async ({ range, items }) => {
        const rows = await readWithin<RecordRow & { place: number }>(session, statement, range, [
          items.map(([, { ids }]) => `{${ids.join()}}`),
          items.map(([, { enough }]) => enough),
          items.map(([, { participant }]) => participant ?? null),
        ]);
        const byPlace = Map.groupBy(rows, ({ place }) => place);
        items.forEach(([key], i) => byKey.set(key, byPlace.get(i + 1) ?? []));
      }),
    );
    return keys.map((key) => byKey.get(key)!);
  });
}

const LOADERS = new Map(RECORD_HISTORY_TABLES.map((table) => [table.name, loaderOf(table)]));
const ALL_ROWS = 2 ** 31 - 1;

/** The rows of each transaction in turn, for as many of them as were read to their end: at least one. */
export async function loadRecords<Row>(
  session: Session,
  table: RecordTable,
  read: RecordsRead,
): Promise<Row[][]> {
  const groups = read.ids.map((id) => groupHolding(session.reader.head, ledgerOfId(id).first));
  const elsewhere = groups.findIndex((group) => group !== groups[0]);
  const ids = elsewhere === -1 ? read.ids : read.ids.slice(0, elsewhere);
  if (ids.length === 0) return [];
  const enough = ids.length === 1 ? ALL_ROWS : read.enough;
  const rows = await LOADERS.get(table)!(session, { ...read, ids, enough });
  const whole = rows.length < enough ? ids.length : ids.indexOf(rows.at(-1)!.transactionId);
  if (whole === 0) return loadRecords(session, table, { ...read, ids: ids.slice(0, 1) });
  const byTransaction = Map.groupBy(rows, ({ transactionId }) => transactionId);
  return ids.slice(0, whole).map((id) => (byTransaction.get(id) ?? []) as Row[]);
}

export async function loadRecordsOf<Row>(session: Session, table: RecordTable, id: bigint): Promise<Row[]> {
  return (await loadRecords<Row>(session, table, { ids: [id], enough: ALL_ROWS }))[0]!;
}
