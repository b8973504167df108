import { isDeepStrictEqual } from 'node:util';
import { describeWasm } from '../../src/soroban/wasm.ts';
import type { Loose } from '../support/graphql-client.ts';
import { entriesOf } from './case-files.ts';
import { type Check, compareLists } from './check.ts';
import { differences } from './fields.ts';
import { compareSpecWithSdk, outline } from './wasm-specs.ts';

const CASES = 'cases { name doc value }';
const WASM = `query ($hash: Hash!) { wasm(hash: $hash) { size spec {
  functions { name doc inputs { name doc type } output }
  structs { name doc fields { name doc type } }
  unions { name doc cases { name doc types } }
  enums { name doc ${CASES} } errors { name doc ${CASES} }
  events { name doc prefixTopics fields { name doc type location } dataFormat } } } }`;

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
