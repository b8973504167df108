import { writeFileSync } from 'node:fs';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { account, Chain } from '../../src/simulator/index.ts';
import { peekHeader } from '../../src/stellar/ledger-header.ts';
import { sha256 } from '../../src/stellar/network.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { PATIENCE, rowsOf, trafficUpTo, valueOf } from '../support/clean-run.ts';
import { createDatabase } from '../support/postgres.ts';
import { framed, ledgerFile, runSextant, startSextant } from '../support/sextant.ts';

const traffic = trafficUpTo(10);
const good = traffic.between(2, 7);
const [eighth] = traffic.between(8, 8);
let url: string;
let before: Record<string, string>;

beforeAll(async () => {
  url = await createDatabase();
  await traffic.ingest(url, good);
  before = await rowsOf(url);
});

function damaged(damage: (bytes: Buffer) => void) {
  const bytes = Buffer.from(eighth!.bytes);
  damage(bytes);
  return framed([{ bytes }]);
}

/** Changes the header, and gives it a hash that fits. */
function withHeader(bytes: Buffer, change: (header: Buffer) => void) {
  const { hash, header } = peekHeader(bytes);
  change(header.bytes);
  sha256(header.bytes).copy(bytes, bytes.indexOf(hash, 0, 'hex'));
}

/** The last place where a part of the ledger is encoded. */
function placeOf(bytes: Buffer, part: (meta: xdr.LedgerCloseMeta['value']) => Uint8Array) {
  return bytes.lastIndexOf(part(xdr.decode(xdr.LedgerCloseMeta, bytes).value));
}

const DAMAGE: [string, Buffer, RegExp][] = [
  ['cut short', framed([eighth!]).subarray(0, -100), /truncated|ends/],
  [
    'cut short inside its frame',
    framed([{ bytes: eighth!.bytes.subarray(0, -100) }]),
    /[Ll]edger 8\b.*truncated/,
  ],
  [
    'with a changed header',
    damaged((bytes) => void peekHeader(bytes).header.bytes.fill(7, 4, 8)),
    /[Ll]edger 8\b.*(does not match its hash|corrupt)/,
  ],
  [
    'with a changed result',
    damaged(
      (bytes) => bytes[placeOf(bytes, ({ txProcessing }) => txProcessing[0]!.result.result.bytes) + 7]!++,
    ),
    /Ledger 8 .*results do not match/,
  ],
  [
    'that does not link to the stored one',
    damaged((bytes) => withHeader(bytes, (header) => header.fill(7, 4, 8))),
    /[Ll]edger 8\b.*hash link/,
  ],
  [
    'of a later protocol',
    damaged((bytes) => {
      bytes.writeInt32BE(
        9,
        placeOf(bytes, ({ txProcessing }) => txProcessing[0]!.txApplyProcessing.bytes),
      );
      withHeader(bytes, (header) => header.writeUInt32BE(31));
    }),
    /Ledger 8 .*protocol 31.*upgrade Sextant/,
  ],
];

function fileOf(bytes: Buffer) {
  const file = ledgerFile([]);
  writeFileSync(file, bytes);
  return file;
}

async function expectRefusal(args: string[], cause: RegExp) {
  const { code, stderr } = await runSextant(['ingest', ...args]);
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(cause) });
  expect(stderr).not.toMatch(/^\s+at /m);
  return /^error: .*/m.exec(stderr)![0];
}

test.each(DAMAGE)(
  'a ledger %s stops `ingest` with its cause, and nothing of it is stored',
  async (_, bytes, cause) => {
    const file = fileOf(
      Buffer.concat([
        framed(good),
        bytes,
        ...(bytes.length < eighth!.bytes.length ? [] : [framed(traffic.between(9))]),
      ]),
    );
    const message = await expectRefusal([...traffic.flags(url), '--source', file], cause);
    expect(message.includes(file) || message.includes('edger 8')).toBe(true);
    expect(await rowsOf(url)).toEqual(before);
  },
);

test('a ledger of another network is refused, and so is another network for the database', async () => {
  const other = new Chain({ passphrase: 'Another network' });
  other.fund([account('alice')]);
  const source = ['--source', ledgerFile(other.ledgers)];
  const empty = await createDatabase();
  await expectRefusal([...traffic.flags(empty), ...source], /Ledger 2 from .*ledgers\.xdr .*another network/);
  expect(await valueOf(empty, 'SELECT count(*)::int FROM ledgers')).toBe(0);
  await expectRefusal(
    ['--database-url', url, '--passphrase', 'Another network', ...source],
    /database holds the network/,
  );
  expect(await rowsOf(url)).toEqual(before);
});

test('`start` stores what comes before a bad ledger, says why it stopped, and goes on serving', async () => {
  const fresh = await createDatabase();
  const [, unlinked] = DAMAGE.find(([name]) => name.includes('link'))!;
  const sextant = await startSextant([
    'start',
    ...traffic.flags(fresh),
    '--source',
    fileOf(Buffer.concat([framed(good), unlinked])),
  ]);
  onTestFinished(async () => {
    await sextant.stop();
  });
  const status = async () => (await sextant.query('{ status { latestLedger ingestionError } }')).status;
  await expect
    .poll(status, PATIENCE)
    .toEqual({ latestLedger: 7, ingestionError: expect.stringMatching(/8\b.*hash link/) });
  expect(await rowsOf(fresh)).toEqual(before);
  expect((await sextant.query('{ ledgers { nodes { id } } }')).ledgers.nodes).toHaveLength(6);

  await traffic.ingest(fresh, traffic.between(2));
  expect(await status()).toEqual({ latestLedger: 10, ingestionError: null });
  expect(await sextant.stop()).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/^\s+at /m) });
});

test('ingesting the same ledgers again changes nothing', async () => {
  await traffic.ingest(url, good);
  expect(await rowsOf(url)).toEqual(before);
});
