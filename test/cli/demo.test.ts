// `sextant` with no flags, and every GraphQL example in the docs run against it.
import { readdirSync, readFileSync } from 'node:fs';
import {
  buildClientSchema,
  getIntrospectionQuery,
  getOperationAST,
  type GraphQLSchema,
  parse,
  validate,
} from 'graphql';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { graphqlClient, type Loose } from '../support/graphql-client.ts';
import { untilLedger } from '../support/indexed.ts';
import { type RunningSextant, runSextant, scratchFolder, startSextant } from '../support/sextant.ts';
import { startWebhookReceiver, type WebhookReceiver } from '../support/webhook-receiver.ts';

const ROOT = new URL('../../', import.meta.url);
const PROCESSORS = readdirSync(new URL('examples/processors/', ROOT))
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) => ['--processor', new URL(`examples/processors/${file}`, ROOT).pathname]);

const examples = ['README.md', ...readdirSync(new URL('docs/', ROOT)).map((file) => `docs/${file}`)]
  .filter((file) => file.endsWith('.md'))
  .flatMap((file) => {
    const text = readFileSync(new URL(file, ROOT), 'utf8');
    return [...text.matchAll(/```graphql\n([^]*?)```(?:\s*```json variables\n([^]*?)```)?/g)].map(
      (match) => ({
        place: `${file}:${text.slice(0, match.index).split('\n').length}`,
        query: match[1]!,
        variables: JSON.parse(match[2] ?? '{}'),
        needs: /^# needs: (\w+)/.exec(match[1]!)?.[1],
      }),
    );
  });

const cwd = scratchFolder();
let sextant: RunningSextant;
let schema: GraphQLSchema;
let key: string;
let receiver: WebhookReceiver;

beforeAll(async () => {
  receiver = await startWebhookReceiver();
  sextant = await startSextant([...PROCESSORS, '--allow-private-webhooks'], { cwd });
  await untilLedger(sextant, 151);
  schema = buildClientSchema(await sextant.query(getIntrospectionQuery()));
  key = (await runSextant(['keys', 'create', 'docs'], { cwd })).stdout.trim();
});
afterAll(() => Promise.all([sextant.stop(), receiver.close()]));

/** Whether an answer holds something in each list that it was asked for at the top. */
function hasData(value: Loose): boolean {
  if (value === null) return false;
  if (Array.isArray(value)) return value.length > 0;
  return (
    typeof value !== 'object' ||
    ('nodes' in value ? hasData(value.nodes) : Object.values(value).some(hasData))
  );
}

test('it says that the network is simulated', async () => {
  expect(sextant.output.stdout).toContain('simulated network');
  expect(await sextant.query('{ status { simulated oldestLedger } }')).toEqual({
    status: { simulated: true, oldestLedger: 2 },
  });
});

test.each(examples)('the example at $place works', async ({ query: written, variables, needs }) => {
  // A webhook made here must call nobody but us.
  const query = written.replace(/"https?:[^"]*"/g, JSON.stringify(receiver.url));
  const document = parse(query);
  expect(validate(schema, document)).toEqual([]);
  const client = graphqlClient(sextant.url, needs === 'key' ? { authorization: `Bearer ${key}` } : {});
  if (needs === 'rpc') {
    if (getOperationAST(document)!.operation === 'subscription') return;
    const { invocations } = await client.query(
      '{ invocations(first: 1) { nodes { transaction { envelopeXdr } } } }',
    );
    const { errors } = await client.request(query, {
      xdr: invocations.nodes[0].transaction.envelopeXdr,
      ...variables,
    });
    expect(errors[0].extensions.code).toBe('RPC_NOT_CONFIGURED');
  } else if (needs === 'NFTs' || needs === 'approvals') {
    expect(await client.request(query, variables)).not.toHaveProperty('errors');
  } else if (getOperationAST(document)!.operation === 'subscription') {
    const stream = client.subscribe(query, variables);
    await expect.poll(async () => hasData(await stream.next()), { timeout: 50_000 }).toBe(true);
    stream.close();
  } else {
    // A processor needs a moment to catch up.
    await expect
      .poll(async () => Object.values(await client.query(query, variables)).map(hasData), {
        timeout: needs ? 30_000 : 1000,
      })
      .not.toContain(false);
  }
});

test("the README's SQL works", async () => {
  const [, statement] = /-- sql "(.*)"/.exec(readFileSync(new URL('README.md', ROOT), 'utf8'))!;
  expect(await runSextant(['sql', statement!], { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/native\D+\d+\D+\d+\.\d{7}/),
  });
});

test('it carries on after a restart, on the same chain', async () => {
  const { ledgers } = await sextant.query('{ ledgers(first: 1) { nodes { sequence hash } } }');
  const { sequence, hash } = ledgers.nodes[0];
  expect((await sextant.stop()).code).toBe(0);
  sextant = await startSextant([], { cwd });
  await untilLedger(sextant, sequence + 3);
  expect(
    await sextant.query(
      `{ ledger(sequence: ${sequence + 1}) { prevHash } status { ranges { from } ingestionError } }`,
    ),
  ).toEqual({
    ledger: { prevHash: hash },
    status: { ranges: [{ from: 2 }], ingestionError: null },
  });
});
