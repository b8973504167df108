import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { pino } from 'pino';
import { describeWasm } from '../../src/soroban/wasm.ts';
import { openArchive } from '../../src/sources/archive/history-archive.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import type { Loose } from '../support/graphql-client.ts';
import { changeGroups, ledgersOf } from './case-files.ts';
import { type Check, compareLists, type Run } from './check.ts';
import { differences } from './fields.ts';
import { compareSpecWithSdk, outline } from './wasm-specs.ts';

const CASES = 'cases { name doc value }';
const WASM = `query ($hash: Hash!) { wasm(hash: $hash) { size spec {
  functions { name doc inputs { name doc type } output }
  structs { name doc fields { name doc type } }
  unions { name doc cases { name doc types } }
  enums { name doc ${CASES} } errors { name doc ${CASES} }
  events { name doc prefixTopics fields { name doc type location } dataFormat } } } }`;

/** Every entry that the case's files hold, read from them and not through the index. */
async function* entriesOf(run: Run): AsyncGenerator<xdr.LedgerEntry> {
  for await (const ledger of ledgersOf(run)) {
    for (const change of changeGroups(ledger).flat())
      if (change.type !== 'ledgerEntryRemoved') yield change.value.value;
  }
  const { folder, archive, passphrase, to } = run.case;
  if (!archive) return;
  const signal = new AbortController().signal;
  const opened = await openArchive({
    location: join(folder, archive),
    passphrase,
    log: pino({ level: 'silent' }),
  });
  for (const bucket of (await opened.checkpoint(to, signal)).buckets) {
    const codec: xdr.Codec<xdr.BucketEntry | xdr.HotArchiveBucketEntry> =
      bucket.list === 'hot' ? xdr.HotArchiveBucketEntry : xdr.BucketEntry;
    for await (const { records } of opened.readBucket(bucket, signal)) {
      for (const record of records) {
        const { value } = xdr.decode(codec, record);
        const entry = value instanceof xdr.Encoded ? value.value : value;
        if ('data' in entry) yield entry;
      }
    }
  }
}

/** GraphQL's enums are in capitals, and its wide numbers are strings. */
function fromGraphql(spec: Loose) {
  return JSON.parse(JSON.stringify(spec), (key, value) => {
    if (key === 'location' || key === 'dataFormat') return value.toLowerCase();
    return key === 'value' ? Number(value) : value;
  });
}

const specsCheck: Check = {
  covers: [],
  async run(run) {
    const seen = new Set<string>();
    for await (const { data } of entriesOf(run)) {
      if (data.type !== 'contractCode' || seen.has(data.value.hash)) continue;
      const { hash, code } = data.value;
      seen.add(hash);
      const { spec } = describeWasm(code);
      const { wasm } = await run.sextant.query(WASM, { hash });
      const served = isDeepStrictEqual(fromGraphql(wasm), { size: code.length, spec: spec && outline(spec) });
      run.record('wasm specs', hash, [
        ...compareSpecWithSdk(code),
        ...(served ? [] : [`is served as ${JSON.stringify(wasm)}`]),
      ]);
    }
  },
};

/** Horizon's operations tell which calls there are, and with which arguments. */
const invocationsCheck: Check = {
  covers: [],
  async run(run) {
    if (!run.expected.operations) return;
    const calls = run.expected.operations.filter((operation: Loose) =>
      operation.function?.endsWith('InvokeContract'),
    );
    const query = `query ($after: String) { invocations(filter: { outcome: ANY }, order: ASC, first: 200, after: $after) {
      nodes { id successful arguments { name value raw { xdr } } returnValue { value } error { name } events { nodes { name fields } } }
      pageInfo { hasNextPage endCursor } } }`;
    const lists = { theirs: calls, ours: await run.sextant.all(query), idOf: ({ id }: Loose) => id };
    compareLists(run, 'invocations', lists, (theirs, ours) =>
      differences(
        {
          successful: theirs.transaction_successful,
          values: theirs.parameters.slice(2).map(({ value }: Loose) => value),
        },
        { successful: ours.successful, values: ours.arguments.map(({ raw }: Loose) => raw.xdr) },
      ),
    );
  },
};

export const contractsChecks: Check[] = [specsCheck, invocationsCheck];
