// Searches for a query that hurts other clients, among known ones and seeded random ones.
import {
  getNamedType,
  type GraphQLField,
  type GraphQLObjectType,
  isLeafType,
  isRequiredArgument,
} from 'graphql';
import { buildSchema } from '../src/schema/schema.ts';
import { repeat } from '../test/server/probing.ts';
import type { Loose } from '../test/support/graphql-client.ts';
import { residentPeak, sextant } from './setting.ts';

const schema = buildSchema();
const ROOTS = ['ledgers', 'transactions', 'operations', 'effects', 'events', 'transfers', 'trades'];
const inOperations = (inner: string) => `operations(first: 200) { nodes { transaction { ${inner} } } }`;

const KNOWN = [
  `{ ledgers(first: 6) { nodes { transactions(first: 200) { nodes { ${repeat(199, (i) => `a${i}: resultMetaXdr`)} } } } } }`,
  `{ transactions(first: 200) { nodes { ${inOperations(inOperations(inOperations(inOperations('id'))))} } } }`,
  `{ ${repeat(199, (i) => `a${i}: transactions(first: 200) { nodes { resultMetaXdr } }`)} }`,
  '{ transactions(first: 200) { nodes { ledger { transactions(first: 200) { nodes { envelopeXdr } } } } } }',
  '{ transactions(first: 200) { nodes { sourceAccount { transactions(first: 200) { nodes { id } } } } } }',
];

function* generated(seed: number) {
  const random = () => (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
  const oneOf = <T>(values: T[]) => values[Math.floor(random() * values.length)]!;
  let aliases = 0;
  function select(field: GraphQLField<unknown, unknown>, depth: number): string {
    const type = getNamedType(field.type) as GraphQLObjectType;
    const name = field.args.some((arg) => arg.name === 'first')
      ? `${field.name}(first: ${oneOf([1, 5, 50, 200, 200])})`
      : field.name;
    if (isLeafType(type)) return name;
    const fields = Object.values('getFields' in type ? type.getFields() : {}).filter(
      ({ args }) => !args.some(isRequiredArgument),
    );
    const leaves = fields.filter((each) => isLeafType(getNamedType(each.type)));
    const nodes = fields.find((each) => each.name === 'nodes');
    const inner =
      nodes ??
      (depth > 0
        ? oneOf(
            fields.filter(
              (each) =>
                !leaves.includes(each) &&
                /Connection$|^(Transaction|Operation|Ledger|Account|Contract|ScVal)$/.test(
                  getNamedType(each.type).name,
                ),
            ),
          )
        : undefined);
    const leaf = leaves.length > 0 ? oneOf(leaves).name : '__typename';
    const copies = nodes ? 0 : Math.min(oneOf([1, 1, 1, 10, 100]), 200 - aliases);
    return `${name} { __typename ${repeat(copies, () => `a${aliases++}: ${leaf}`)} ${inner ? select(inner, depth - 1) : ''} }`;
  }
  for (;;) {
    aliases = 0;
    yield `{ ${select(schema.getQueryType()!.getFields()[oneOf(ROOTS)]!, oneOf([3, 6, 9, 12]))} }`;
  }
}

/** Prints each query that is slow or fails, with the longest wait of a small query that is repeated beside it. */
export async function searchHeavyQueries(url: string, count: number, seed: number) {
  const server = await sextant.serve(url, '--rpc-url', 'http://127.0.0.1:1');
  const outcomes = new Map<string, number>();
  console.log(
    '\n| Outcome | ms | Longest wait of another, ms | Peak resident, MB | Query |\n| --- | --- | --- | --- | --- |',
  );
  try {
    for (const query of [...KNOWN, ...generated(seed).take(count)]) {
      const started = performance.now();
      let tookMs = 0;
      let waitMs = 0;
      const answer = server.post(query).finally(() => (tookMs = performance.now() - started));
      while (tookMs === 0) {
        const before = performance.now();
        await server.query('{ ledgers(first: 1) { nodes { id } } }');
        waitMs = Math.max(waitMs, performance.now() - before);
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
      const outcome = ((await (await answer).json()) as Loose).errors?.[0].extensions.code ?? 'answered';
      outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
      const megabytes = residentPeak(server.child.pid!);
      const shown = query
        .replace(/(a\d+: \w+ )(?:a\d+: \w+ )+/g, '$1… ')
        .replace(/\s*__typename\s*/g, ' ')
        .slice(0, 330);
      if (KNOWN.includes(query) || tookMs > 1000 || waitMs > 500 || outcome === 'INTERNAL_SERVER_ERROR')
        console.log(`| ${[outcome, ...[tookMs, waitMs, megabytes].map(Math.round), shown].join(' | ')} |`);
      if (megabytes > 1500) throw new Error('The server took more than 1,500 MB, so the search ends here.');
    }
    console.log(
      `\nPeak resident ${Math.round(residentPeak(server.child.pid!))} MB.`,
      Object.fromEntries(outcomes),
    );
  } finally {
    await server.stop('SIGKILL');
  }
}
