// Reads a case through `/horizon` and `/rpc`, and compares with the recorded replies as they are.
import { compatClient, exactDifferences, type Excuse, facing } from '../compat/requests.ts';
import type { Loose } from '../support/graphql-client.ts';
import { netFeesOfEarlyBumps } from './case-files.ts';
import { type Check, compareLists, type Run } from './check.ts';
import { compatMarketsCheck, spread } from './compat-markets.ts';
import { operationOf } from './revocations.ts';
import { by, printable } from './rules.ts';

const TEXTS = ['memo', 'home_domain', 'name', 'data_name'];
const MOST = 2n ** 63n - 1n;
/** Go counts seconds from the year 1, and wraps. */
const LAST_GO_TIME = MOST - 62_135_596_800n;

const clientOf = (run: Run) => compatClient(run.sextant.url);

/** The recording has no links and no meta. */
const asRecorded = ({ _links, result_meta_xdr: _meta, fee_meta_xdr: _fees, ...record }: Loose) => record;

function excuses(run: Run, netFees = new Map<string, string>()): Excuse {
  return (name, theirs, ours, within) => {
    if (TEXTS.includes(name))
      return (
        printable(run, ours, theirs ?? '', name === 'memo' ? within.memo_bytes : undefined) === (theirs ?? '')
      );
    if (name === 'fee_charged')
      return ours === netFees.get(within.hash) && by(run, 'protocol-20-fee-bump', true);
    if (name === 'min_time')
      return BigInt(theirs) < 0n && ours === String(MOST) && by(run, 'time-bound-cap', true);
    if (name !== 'abs_before') return false;
    return (
      BigInt(within.abs_before_epoch) > LAST_GO_TIME &&
      ours.startsWith('+29227702') &&
      by(run, 'far-dates', true)
    );
  };
}

/** The effects of revocations that are under `several-pools`, by their paging tokens. GraphQL's checks judge those. */
function severalPools(run: Run, ours: Loose[]) {
  const revoked = (effects: Loose[]) => effects.filter(({ type }) => type === 'liquidity_pool_revoked');
  const byOperation = Map.groupBy(revoked(ours), ({ paging_token: id }) => operationOf(id));
  const tokens = new Set<string>();
  for (const theirs of revoked(run.expected.effects)) {
    const own = byOperation.get(operationOf(theirs.paging_token)) ?? [];
    const wasEmpty =
      Number(theirs.shares_revoked) === 0 && own[0]?.liquidity_pool.id !== theirs.liquidity_pool.id;
    if (own[0]?.paging_token !== theirs.paging_token || (own.length === 1 && !wasEmpty)) continue;
    run.rule('several-pools');
    for (const effect of own) tokens.add(effect.paging_token);
  }
  return tokens;
}

/** Reading every subject's whole history twice would take long. These are all that a contract call names, and some others. */
function sampledHistories({ expected }: Run, calls: Loose[]) {
  const named = new Set(calls.flatMap(({ participants }) => participants));
  return (expected.histories ?? []).filter(({ id }: Loose, i: number) => i % 10 === 0 || named.has(id));
}

const historyCheck: Check = {
  covers: [],
  async run(run) {
    const { all } = clientOf(run);
    const excuse = excuses(run, await netFeesOfEarlyBumps(run));
    let setAside = new Set<string>();
    const counts = ({ paging_token: id }: Loose) => !setAside.has(id);
    for (const list of ['ledgers', 'transactions', 'operations', 'trades', 'effects']) {
      if (!run.expected[list]) continue;
      const read = await all(`/${list}?include_failed=true`);
      if (list === 'effects') setAside = severalPools(run, read);
      const ours = read
        .filter(counts)
        .map((record) => ({ id: record.paging_token, record: asRecorded(record) }));
      const theirs = run.expected[list].filter(counts);
      compareLists(
        run,
        `/horizon/${list}`,
        { theirs, ours, idOf: (record) => record.paging_token },
        (wanted, { record }) => exactDifferences(wanted, facing(wanted, record), excuse),
      );
    }

    if (!run.expected.histories) return;
    const calls = await run.sextant.all(`query ($after: String) {
      operations(first: 200, after: $after, filter: { types: [INVOKE_HOST_FUNCTION], outcome: ANY }) {
        nodes { participants } pageInfo { hasNextPage endCursor } } }`);
    for (const { of, id, ...lists } of sampledHistories(run, calls)) {
      const found = await Promise.all(
        Object.entries<string[] | null>(lists).map(async ([list, tokens]) => {
          const kept = (each: string[]) =>
            each.filter((token) => list !== 'effects' || !setAside.has(token)).join();
          const ours = kept(
            (await all(`/${of}/${id}/${list}?include_failed=true`)).map((record) => record.paging_token),
          );
          return ours === kept(tokens ?? []) ? [] : [`${list} are [${ours}], not [${kept(tokens ?? [])}]`];
        }),
      );
      run.record('/horizon histories', id, found.flat());
    }
  },
};

/** The totals that GraphQL gives, which its own check has traced to balances that expired. */
async function withExpired(run: Run, theirs: Loose, ours: Loose) {
  if (!(ours?.num_contracts > theirs.num_contracts)) return theirs;
  const { asset } = await run.sextant.query(
    `{ asset(id: "${theirs.asset_code}:${theirs.asset_issuer}") { stats { numContracts contractsAmount } } }`,
  );
  return by(run, 'expired-balances', {
    ...theirs,
    num_contracts: asset.stats.numContracts,
    contracts_amount: asset.stats.contractsAmount,
  });
}

const AT_ONCE = 8;
/** Each takes a request. */
const MOST_ACCOUNTS = 300;

const stateCheck: Check = {
  covers: [],
  async run(run) {
    const { get, all } = clientOf(run);
    const excuse = excuses(run);
    // The reference's state was recorded without these.
    const differences = (theirs: Loose, ours: Loose) => {
      if (!ours) return ['is missing'];
      const { last_modified_time: time, ...rest } = asRecorded(ours);
      return exactDifferences(
        theirs,
        'last_modified_time' in theirs ? { ...rest, last_modified_time: time } : rest,
        excuse,
      );
    };
    for (const list of ['offers', 'liquidity_pools', 'claimable_balances', 'assets']) {
      if (!run.expected[list]) continue;
      const ours = new Map((await all(`/${list}`)).map((record) => [record.paging_token, record]));
      for (const record of run.expected[list]) {
        const own = ours.get(record.paging_token);
        run.record(
          `/horizon/${list}`,
          record.paging_token,
          differences(await withExpired(run, record, own), own),
        );
        ours.delete(record.paging_token);
      }
      for (const id of ours.keys()) run.record(`/horizon/${list}`, id, ['is not in the reference']);
    }
    const accounts = spread(run.expected.accounts, MOST_ACCOUNTS).values();
    const readOn = async () => {
      for (const theirs of accounts)
        run.record('/horizon/accounts', theirs.id, differences(theirs, await get(`/accounts/${theirs.id}`)));
    };
    await Promise.all(Array.from({ length: AT_ONCE }, readOn));
  },
};

const eventsCheck: Check = {
  covers: [],
  async run(run) {
    if (!run.expected.events) return;
    const { rpc } = clientOf(run);
    const limit = 2000;
    const ours: Loose[] = [];
    for (let params: object = { startLedger: run.case.from, pagination: { limit } }; ;) {
      const { result, error } = await rpc('getEvents', params);
      if (error) throw new Error(error.message);
      ours.push(...result.events);
      if (result.events.length < limit) break;
      params = { pagination: { limit, cursor: result.cursor } };
    }
    // The recording is of RPC's store, which has these three only in other forms.
    const asStored = ({
      operationIndex: _o,
      transactionIndex: _t,
      inSuccessfulContractCall: _s,
      ...event
    }: Loose) => event;
    compareLists(
      run,
      '/rpc getEvents',
      { theirs: run.expected.events, ours, idOf: ({ id }) => id },
      (theirs, event) =>
        exactDifferences(
          theirs,
          asStored(event),
          (name, wanted, given) => name === 'topic' && wanted?.length === 0 && !given,
        ),
    );
  },
};

const transactionsCheck: Check = {
  covers: [],
  async run(run) {
    const theirs: Loose[] = run.expected.transactions ?? [];
    if (theirs.length === 0) return;
    const { result } = await clientOf(run).rpc('getTransactions', { startLedger: run.case.from });
    const wanted = theirs
      .slice(0, 50)
      .map((record) => [
        record.hash,
        record.successful ? 'SUCCESS' : 'FAILED',
        record.ledger,
        record.envelope_xdr,
        record.result_xdr,
      ]);
    const ours = result.transactions.map((each: Loose) => [
      each.txHash,
      each.status,
      each.ledger,
      each.envelopeXdr,
      each.resultXdr,
    ]);
    run.record('/rpc getTransactions', 'the first page', exactDifferences(wanted, ours));
  },
};

export const compatChecks: Check[] = [
  historyCheck,
  stateCheck,
  compatMarketsCheck,
  eventsCheck,
  transactionsCheck,
];
