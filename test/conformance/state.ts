import { isDeepStrictEqual } from 'node:util';
import { formatAmount } from '../../src/stellar/amount.ts';
import type { Loose } from '../support/graphql-client.ts';
import { entriesOf } from './case-files.ts';
import type { Check, Run } from './check.ts';
import { differences, type Reading, selectAll } from './fields.ts';
import { stroopsOf } from './market-entries.ts';
import { by, chosenFields, printable } from './rules.ts';

const OMITTED = ['asOf', 'account', 'liquidityPool', 'json', 'stats', 'state'];
const ACCOUNTS_AT_ONCE = 100;

const byKey = (records: Loose[], keyOf: (record: Loose) => string) =>
  records.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));

function readAll({ sextant }: Run, list: string, selection: string) {
  return sextant.all(`query ($after: String) {
    ${list}(first: 200, after: $after, order: ASC) {
      nodes ${selection} pageInfo { hasNextPage endCursor }
    }
  }`);
}

function compare(
  run: Run,
  kind: string,
  theirs: Loose[],
  ours: Loose[],
  reading: Reading,
  idOf = (record: Loose) => record.id,
) {
  const byId = new Map(ours.map((node) => [node.id, node]));
  if (byId.size < ours.length) run.record(kind, 'the list', ['has a record twice']);
  for (const record of theirs) {
    const node = byId.get(idOf(record));
    run.record(kind, idOf(record), node ? differences(record, node, reading) : ['is missing']);
    byId.delete(idOf(record));
  }
  for (const id of byId.keys()) run.record(kind, id, ['is not in the reference']);
}

function listCheck(key: string, list: string, type: string, reading: Reading): Check {
  return {
    covers: [key],
    async run(run) {
      if (!run.expected[key]) return;
      const ours = await readAll(run, list, selectAll(type, OMITTED));
      compare(run, key, run.expected[key], ours, {
        ...reading,
        fields: { ...chosenFields(run), ...reading.fields },
      });
    },
  };
}

const heldKey = (balance: Loose) =>
  balance.liquidity_pool_id ??
  balance.liquidityPoolId ??
  balance.asset?.id ??
  (balance.asset_code ? `${balance.asset_code}:${balance.asset_issuer}` : 'native');

const ACCOUNT: Reading = {
  fields: {
    account_id: ({ id }) => id,
    paging_token: ({ id }) => id,
    'balances.asset_type': ({ asset }) => asset?.type ?? 'liquidity_pool_shares',
  },
  extra: ['minimumBalance', 'spendable', 'lastModifiedTime'],
};

/** From the case's own files: the last ledger in which each account's sequence moved at time 0. */
async function sequenceLedgersAtTimeZero(run: Run) {
  const ledgers = new Map<string, number>();
  for await (const { data } of entriesOf(run)) {
    if (data.type !== 'account') continue;
    const moved = data.value.ext.value?.ext.value?.ext.value;
    const { accountId } = data.value;
    if (moved?.seqTime === 0n) ledgers.set(accountId, Math.max(moved.seqLedger, ledgers.get(accountId) ?? 0));
  }
  return ledgers;
}

/** Horizon's order of balances and signers is its database's, and it leaves out what is implied. */
function accountDifferences(
  run: Run,
  sequenceLedgers: Map<string, number>,
  { data, ...theirs }: Loose,
  { data: entries, ...ours }: Loose,
) {
  const theirName = (name: string) =>
    name in data
      ? name
      : (Object.keys(data).find((theirs) => printable(run, name, theirs) === theirs) ?? name);
  const ourData = Object.fromEntries(entries.map(({ name, value }: Loose) => [theirName(name), value]));
  ours.homeDomain = printable(run, ours.homeDomain, theirs.home_domain ?? '');
  const sorted = (account: Loose) => ({
    ...account,
    balances: byKey(account.balances, heldKey),
    signers: byKey(account.signers, ({ key }) => key),
  });
  const faults = [];
  const sequenceLedger = sequenceLedgers.get(theirs.id);
  if (sequenceLedger !== undefined && !('sequence_ledger' in theirs) && !('sequence_time' in theirs)) {
    if (ours.sequenceTime === '0' && ours.sequenceLedger === sequenceLedger)
      run.rule('sequence-at-time-zero');
    else
      faults.push(
        `its sequence is of ledger ${ours.sequenceLedger} at ${ours.sequenceTime}, not ${sequenceLedger} at 0`,
      );
    ours.sequenceLedger = ours.sequenceTime = null;
  }
  ours.balances = ours.balances.map((balance: Loose) => {
    if (balance.asset?.id === 'native' && balance.lastModifiedLedger === ours.lastModifiedLedger)
      return { ...balance, lastModifiedLedger: null };
    const { buyingLiabilities, sellingLiabilities, ...shares } = balance;
    return !balance.asset && Number(buyingLiabilities) + Number(sellingLiabilities) === 0 ? shares : balance;
  });
  return [
    ...faults,
    ...differences(sorted(theirs), sorted(ours), ACCOUNT),
    ...(isDeepStrictEqual(data, ourData)
      ? []
      : [`data is ${JSON.stringify(ourData)}, not ${JSON.stringify(data)}`]),
  ];
}

const accountsCheck: Check = {
  covers: ['accounts'],
  async run(run) {
    const theirs: Loose[] | undefined = run.expected.accounts;
    if (!theirs) return;
    const query = `query ($ids: [Address!]) {
      accounts(first: ${ACCOUNTS_AT_ONCE}, filter: { ids: $ids }) { nodes { state ${selectAll('AccountState', OMITTED)} } }
    }`;
    const sequenceLedgers = await sequenceLedgersAtTimeZero(run);
    for (let at = 0; at < theirs.length; at += ACCOUNTS_AT_ONCE) {
      const some = theirs.slice(at, at + ACCOUNTS_AT_ONCE);
      const { accounts } = await run.sextant.query(query, { ids: some.map(({ id }) => id) });
      const ours = new Map<string, Loose>(accounts.nodes.map(({ state }: Loose) => [state.id, state]));
      for (const account of some) {
        const state = ours.get(account.id);
        run.record(
          'accounts',
          account.id,
          state ? accountDifferences(run, sequenceLedgers, account, state) : ['is missing'],
        );
      }
    }
    // An archive's reference accounts are a sample.
    if (run.case.archive) return;
    const known = new Set(theirs.map(({ id }) => id));
    for (const node of await readAll(run, 'accounts', '{ id }'))
      if (!known.has(node.id)) run.record('accounts', node.id, ['is not in the reference']);
  },
};

/** An asset's totals less the contracts' balances that have expired, if those are then the reference's. */
async function withoutExpired(run: Run, contractId: string, stats: Loose, theirs: Loose) {
  if (!theirs || theirs.num_contracts >= stats.numContracts) return stats;
  const query = `query ($id: Address!, $after: String) { contract(id: $id) {
    storage(first: 200, after: $after, filter: { keyPrefix: ["Balance"] }) {
      nodes { status value { value } } pageInfo { hasNextPage endCursor }
    }
  } }`;
  const expired = (
    await run.sextant.all(query, { id: contractId }, ({ contract }) => contract.storage)
  ).filter(({ status }) => status === 'EXPIRED' || status === 'ARCHIVED');
  const units = expired.reduce(
    (left, { value }) => left - BigInt(value.value.amount),
    stroopsOf(stats.contractsAmount),
  );
  const live = { numContracts: stats.numContracts - expired.length, contractsAmount: formatAmount(units) };
  return live.numContracts === theirs.num_contracts
    ? by(run, 'expired-balances', { ...stats, ...live })
    : stats;
}

const assetsCheck: Check = {
  covers: ['assets'],
  async run(run) {
    if (!run.expected.assets) return;
    const selection = `{ id type code issuer { id } contractId stats ${selectAll('AssetStats', OMITTED)} }`;
    const idOf = (theirs: Loose) => `${theirs.asset_code}:${theirs.asset_issuer}`;
    const reference = new Map(run.expected.assets.map((theirs: Loose) => [idOf(theirs), theirs]));
    const ours = [];
    for (const { stats, contractId, ...asset } of await readAll(run, 'assets', selection)) {
      ours.push({
        ...(await withoutExpired(run, contractId, stats, reference.get(asset.id))),
        id: asset.id,
        asset,
        contractId: stats.contractLive ? contractId : null,
        // Horizon prints the flags of an issuer that is gone as all false.
        flags: stats.flags ?? {
          authRequired: false,
          authRevocable: false,
          authImmutable: false,
          authClawbackEnabled: false,
        },
      });
    }
    const reading: Reading = {
      fields: { paging_token: ({ asset }) => `${asset.code}_${asset.issuer.id}_${asset.type.toLowerCase()}` },
      extra: ['id', 'contractDeployed', 'contractLive'],
    };
    compare(run, 'assets', run.expected.assets, ours, reading, idOf);
  },
};

export const stateChecks: Check[] = [
  accountsCheck,
  assetsCheck,
  listCheck('offers', 'offers', 'Offer', { fields: { paging_token: ({ id }) => id }, extra: ['passive'] }),
  listCheck('liquidity_pools', 'liquidityPools', 'LiquidityPool', {
    fields: { paging_token: ({ id }) => id },
    extra: ['address'],
  }),
  listCheck('claimable_balances', 'claimableBalances', 'ClaimableBalance', {
    fields: { paging_token: ({ lastModifiedLedger, id }) => `${lastModifiedLedger}-${id}` },
    extra: ['address'],
  }),
];
