import { createHmac } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createSextant, type Sextant, type SextantOptions } from '../../src/index.ts';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { graphqlClient, type Loose } from '../support/graphql-client.ts';
import { createDatabase } from '../support/postgres.ts';
import { runSextant, scratchFolder, startSextant } from '../support/sextant.ts';
import { createApiKey } from '../support/webhook-receiver.ts';
import { codeOf, get } from './probing.ts';

const [alice, bob] = [account('alice'), account('bob')];
const chain = new Chain();
chain.fund([alice, bob]);
const JWT_CONFIG = new URL('../../examples/extending/jwt.config.ts', import.meta.url).pathname;
const PROCESSOR = new URL('../../examples/processors/fee-averages.ts', import.meta.url).pathname;

let databaseUrl: string;
let sextant: Sextant;
beforeAll(async () => {
  databaseUrl = await createDatabase();
  sextant = await createSextant({
    chain,
    databaseUrl,
    port: 0,
    requestTimeout: 2,
    extend(builder) {
      builder.objectField('LedgerBatch' as never, 'reader', (t) =>
        t.string({ resolve: (_batch, _args, context: Loose) => context.request.headers.get('x-user') }),
      );
      builder.queryFields((t) => ({
        keyCount: t.int({ resolve: (_root, _args, { prisma }) => prisma.apiKey.count() }),
        deleteKeys: t.int({
          resolve: async (_root, _args, { prisma }) => (await prisma.apiKey.deleteMany()).count,
        }),
        never: t.int({ resolve: () => new Promise<number>(() => {}) }),
        costly: t.int({ extensions: { cost: () => 300_000 }, resolve: () => 1 }),
      }));
    },
    log: pino({ level: 'silent' }),
  });
  await sextant.untilIndexed();
});
afterAll(() => sextant.close());

const another = (options: SextantOptions) =>
  createSextant({ databaseUrl, ingest: false, port: 0, ...options });

/** The first result, or its errors, over HTTP, server-sent events and a websocket. */
function everywhere(url: string, headers: Record<string, string>, query: string) {
  const client = graphqlClient(url, headers);
  const codes = ({ errors }: Loose) => errors[0].extensions.code;
  return Promise.all([
    client.query(query).then((data) => Object.values(data)[0], codes),
    client.post(query, {}, { headers: { accept: 'text/event-stream' } }).then(async (reply) => {
      const result = JSON.parse(/\{.*\}/.exec(await reply.text())![0]);
      return result.errors ? codes(result) : Object.values(result.data)[0];
    }),
    client.subscribe(query).next().catch(codes),
  ]);
}

test("a config's fields read through Prisma, cannot write, and come under the limits", async () => {
  await createApiKey(databaseUrl);
  const { request } = graphqlClient(sextant.url);
  expect(codeOf(await request('{ deleteKeys }'))).toBe('INTERNAL_SERVER_ERROR');
  expect(await request('{ keyCount }')).toEqual({ data: { keyCount: 1 } });
  await expect(sextant.prisma.apiKey.deleteMany()).rejects.toThrow('read-only');
  expect(codeOf(await request('{ costly }'))).toBe('LIMIT_EXCEEDED');
  expect(codeOf(await request('{ never }'))).toBe('TIMEOUT');
  const inProcess = await sextant.yoga.fetch('http://localhost/graphql?query={keyCount}');
  expect(await inProcess.json()).toEqual({ data: { keyCount: 1 } });
});

test.each([
  [{ prot: 1 }, 'Unrecognized key: "prot"'],
  [{ tables: ['trades'] }, 'tables: Invalid input: expected string'],
  [{ maxCost: Number.NaN }, 'maxCost: Invalid input: expected number'],
])('createSextant refuses %o', async (options, cause) => {
  await expect(another(options as Loose)).rejects.toThrow(cause);
});

test("a config's field can return one of Sextant's Prisma types", async () => {
  const other = await another({
    extend(builder) {
      builder.queryField('someBalances', (t) =>
        t.prismaField({
          type: ['Trustline'],
          resolve: (query, _root, _args, { prisma }) => prisma.trustline.findMany({ ...query, take: 3 }),
        }),
      );
    },
  });
  const { __type } = await graphqlClient(other.url).query(
    '{ someBalances { balance } __type(name: "Query") { fields { name type { ofType { ofType { ofType { name } } } } } } }',
  );
  expect(
    __type.fields.find(({ name }: Loose) => name === 'someBalances').type.ofType.ofType.ofType.name,
  ).toBe('Balance');
  await other.close();
});

test('two subscribers never share a field that depends on who asks', async () => {
  const streams = ['ann', 'ben'].map((user) =>
    graphqlClient(sextant.url, { 'x-user': user }).subscribe(
      'subscription { ledgers { reader nodes { id } } }',
      {},
      'sse',
    ),
  );
  await Promise.all(streams.map(({ next }) => next()));
  chain.run(alice, op.payment(bob, 'native', '1'));
  expect(await Promise.all(streams.map(({ next }) => next()))).toMatchObject([
    { reader: 'ann', nodes: [{}] },
    { reader: 'ben', nodes: [{}] },
  ]);
  for (const { close } of streams) close();
});

test('gateways in one process keep their fields and processors apart, and leave nothing running', async () => {
  const handles = () =>
    process.getActiveResourcesInfo().filter((name) => /Server|Worker|MessagePort/.test(name));
  const before = handles();
  const fieldsOf = async ({ url }: Sextant) =>
    (await graphqlClient(url).query('{ __type(name: "Query") { fields { name } } }')).__type.fields.map(
      ({ name }: Loose) => name,
    );
  for (const answer of [1, 2]) {
    const other = await another({
      processors: [PROCESSOR],
      extend(builder) {
        const Key = builder.prismaObject('ApiKey', { fields: (t) => ({ name: t.exposeString('name') }) });
        builder.queryField('someKeys', (t) =>
          t.prismaField({
            type: [Key],
            resolve: (query, _root, _args, { prisma }) => prisma.apiKey.findMany(query),
          }),
        );
        builder.queryField('answer', (t) => t.int({ resolve: () => answer }));
      },
    });
    expect(await graphqlClient(other.url).query('{ answer someKeys { name } }')).toEqual({
      answer,
      someKeys: [{ name: expect.any(String) }],
    });
    expect(await fieldsOf(other)).not.toContain('keyCount');
    expect((await fieldsOf(other)).join()).toContain('fees_averages');
    await other.close();
  }
  await expect.poll(handles).toEqual(before);
});

test('with requireKey, only a key is answered, and nothing is cached for others', async () => {
  const key = (await runSextant(['keys', 'create', 'closed', '--database-url', databaseUrl])).stdout.trim();
  const closed = await another({ requireKey: true });
  const authorization = `Bearer ${key}`;
  for (const headers of [{}, { authorization: 'Bearer made-up' }] as Record<string, string>[])
    expect(await everywhere(closed.url, headers, '{ __typename }')).toEqual(Array(3).fill('UNAUTHENTICATED'));
  expect(await everywhere(closed.url, { authorization }, '{ __typename }')).toEqual(Array(3).fill('Query'));
  expect((await fetch(closed.url, { method: 'PUT' })).status).toBe(401);
  expect(
    (await get(closed, '/graphql?query={ledger(sequence:2){id}}', { authorization })).headers.get(
      'cache-control',
    ),
  ).toMatch(/^private/);
  expect((await get(closed, '/health')).status).toBe(200);
  await closed.close();
});

test('a plugin that turns requests away in onRequest closes websockets too', async () => {
  const guarded = await another({
    plugins: [
      {
        onRequest: (hook) =>
          hook.request.headers.has('authorization')
            ? undefined
            : hook.endResponse(new Response(null, { status: 403 })),
      },
    ],
  });
  await expect(graphqlClient(guarded.url).subscribe('{ __typename }').next()).rejects.toThrow(
    'UNAUTHENTICATED',
  );
  expect(await graphqlClient(guarded.url, { authorization: 'any' }).subscribe('{ __typename }').next()).toBe(
    'Query',
  );
  await guarded.close();
});

test('under the JWT example, no token gets no answer, on any transport and in every worker', async () => {
  const JWT_SECRET = 'a secret for this test';
  function bearer(sub: string, secret = JWT_SECRET) {
    const body = [{ alg: 'HS256', typ: 'JWT' }, { sub }]
      .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
      .join('.');
    return {
      authorization: `Bearer ${body}.${createHmac('sha256', secret).update(body).digest('base64url')}`,
    };
  }
  const server = await startSextant(
    ['serve', '--database-url', databaseUrl, '--workers', '2', '--config', JWT_CONFIG],
    { env: { JWT_SECRET } },
  );
  try {
    for (const headers of [{}, bearer('ann', 'another secret')])
      for (const query of ['{ me }', 'subscription { ledgers { cursor } }'])
        expect(await everywhere(server.url, headers, query)).toEqual(Array(3).fill('UNAUTHENTICATED'));
    for (const user of ['ann', 'ben'])
      expect(await everywhere(server.url, bearer(user), '{ me }')).toEqual(Array(3).fill(user));
    expect(server.output.stderr).toBe('');
  } finally {
    await server.stop();
  }
});

describe('sextant schema', () => {
  function schemaWith(config: string) {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'sextant.config.ts'), config);
    return runSextant(['schema'], { cwd });
  }
  const adding = (name: string) => `import { defineConfig } from 'stellar-sextant';
    export default defineConfig({ processors: [${JSON.stringify(PROCESSOR)}],
      extend(builder) { builder.queryField('${name}', (t) => t.int({ resolve: (): number => 1 })); } });`;

  test("prints the default config's fields and tables", async () => {
    expect((await schemaWith(adding('mine'))).stdout).toMatch(/ {2}fees_averages[^]* {2}mine: Int!/);
  });

  test.each([
    [adding('ledgers'), 'Duplicate field ledgers on Query'],
    ['export default { plugin: [] };', '"plugin" is none of'],
    ['export default {;', 'sextant.config.ts:1'],
  ])('names the file and the cause of a broken config: %#', async (config, cause) => {
    const { code, stderr } = await schemaWith(config);
    expect(code).toBe(1);
    expect(stderr).toMatch(/^error: The config sextant.config.ts cannot be used: /);
    expect(stderr).toContain(cause);
  });
});
