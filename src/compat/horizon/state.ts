// The endpoints of accounts, assets, offers, pools and claimable balances.
import type { ClaimableBalance, LiquidityPool, Offer } from '../../models/generated/client.ts';
import { loadLedgerRow } from '../../resolvers/ledgers.ts';
import {
  accountEntryOf,
  accountList,
  type AccountState,
  findAccount,
} from '../../resolvers/state/accounts.ts';
import { assetList, findAssetStats } from '../../resolvers/state/assets.ts';
import { claimableBalanceList, findClaimableBalance } from '../../resolvers/state/claimable-balances.ts';
import { type StateList, statePage } from '../../resolvers/state/list.ts';
import { findOffer, findPool, offerList, poolList } from '../../resolvers/state/markets.ts';
import { asOfHead, type Dated } from '../../resolvers/state/read.ts';
import type { Address } from '../../stellar/address.ts';
import { type AssetId, assetIssuer, NATIVE } from '../../stellar/asset.ts';
import { watch } from '../../subscriptions/watch.ts';
import { formatTime } from '../times.ts';
import { type Endpoint, type HorizonCall, noteState, type Resource } from './endpoint.ts';
import { givenCursor, halPage, type PagedRecord, pagingOf, readRecords, type Translate } from './pages.ts';
import { MOST_ID } from './parents.ts';
import { absentEntry, invalidField, Problem } from './problems.ts';
import { accountRecord } from './records/accounts.ts';
import {
  assetRecord,
  claimableBalanceRecord,
  type Modified,
  offerRecord,
  poolRecord,
} from './records/entries.ts';
import { watched } from './streams.ts';

async function modifiedIn({ session }: HorizonCall, ledger: number): Promise<Modified> {
  const row = await loadLedgerRow(session, ledger);
  return { last_modified_ledger: ledger, last_modified_time: row && formatTime(row.closedAt) };
}

/** Gives an entry's record the time of the ledger that last changed it. */
function timed<Row extends { lastModified: number | null }>(
  record: (base: string, row: Row, modified: Modified) => PagedRecord,
): (call: HorizonCall, row: Row) => Promise<PagedRecord> {
  return async (call, row) => record(call.base, row, await modifiedIn(call, row.lastModified!));
}

const account = timed<AccountState>(accountRecord);
const offer = timed<Offer>(offerRecord);
const pool = timed<LiquidityPool>(poolRecord);
const claimableBalance = timed<ClaimableBalance>(claimableBalanceRecord);

function readState<Row>(
  call: HorizonCall,
  list: StateList<Row>,
  translate: Translate<Row>,
  cursor?: string,
): Promise<PagedRecord[]> {
  const paging = pagingOf(call);
  return readRecords(
    { ...paging, cursor: cursor ?? paging.cursor },
    async (args) => {
      const page = await statePage(call.session, list, args);
      noteState(call, page.asOf);
      return page;
    },
    translate,
  );
}

function stateList<Row>(call: HorizonCall, list: StateList<Row>, translate: Translate<Row>): Resource {
  return { read: async () => halPage(call, pagingOf(call), await readState(call, list, translate)) };
}

function found<Row extends Dated>(call: HorizonCall, what: string, row: Row | null): Row {
  if (!row) throw absentEntry(what, asOfHead(call.session.reader.head));
  noteState(call, row.asOf);
  return row;
}

export async function requireAccount(call: HorizonCall, id: Address): Promise<AccountState> {
  const { state, asOf } = await findAccount(call.session, id);
  noteState(call, asOf);
  if (!state) throw absentEntry('account', asOf);
  return state;
}

export const oneAccount: Endpoint = (call) => {
  const id = call.params.account('account_id')!;
  return watched(call, async () => account(call, await requireAccount(call, id)));
};

export const accountData: Endpoint = (call) => {
  const id = call.params.account('account_id')!;
  const key = Buffer.from(call.params.text('key') ?? '');
  if (key.length === 0 || key.length > 64) throw invalidField('key', 'It must have 1 to 64 bytes.');
  async function entry(): Promise<{ value: Buffer; sponsor: Address | null }> {
    const { data, asOf } = await requireAccount(call, id);
    const row = data.find(({ name }) => key.equals(name));
    if (!row) throw absentEntry('data entry', asOf);
    return { value: Buffer.from(row.value), sponsor: row.sponsor };
  }
  async function read(): Promise<object> {
    const { value, sponsor } = await entry();
    return { value: value.toString('base64'), sponsor: sponsor ?? undefined };
  }
  return { ...watched(call, read), bytes: async () => (await entry()).value };
};

export const accounts: Endpoint = (call) => {
  const { params, session } = call;
  const filter = {
    signer: params.account('signer'),
    sponsor: params.account('sponsor'),
    asset: params.asset('asset'),
    liquidityPoolId: params.pool('liquidity_pool'),
  };
  if (filter.asset === NATIVE) throw invalidField('asset', 'Every account holds the native asset.');
  if (Object.values(filter).filter(Boolean).length !== 1)
    throw new Problem(
      'invalid_accounts_params',
      'Give exactly one of signer, sponsor, asset and liquidity_pool.',
    );
  return stateList(call, accountList(filter), async ({ id }) => {
    const { state } = await findAccount(session, id);
    return state && account(call, state);
  });
};

export const assets: Endpoint = (call) => {
  const { params, session } = call;
  const list = assetList({ code: params.assetCode('asset_code'), issuer: params.account('asset_issuer') });
  return stateList(call, list, async ({ asset }) => {
    const [stats, issuer] = await Promise.all([
      findAssetStats(session, asset),
      findAccount(session, assetIssuer(asset)!),
    ]);
    const homeDomain = issuer.state ? accountEntryOf(issuer.state).homeDomain : '';
    return stats && assetRecord(asset, stats, { homeDomain, contract: session.network.assetContract(asset) });
  });
};

export const offers: Endpoint = (call) => {
  const { params } = call;
  function side(name: string): AssetId | null {
    const [whole, inParts] = [params.asset(name), params.assetInParts(name)];
    if (whole && inParts) throw invalidField(`${name}_asset_type`, `Give either this or \`${name}\`.`);
    return whole ?? inParts;
  }
  const filter = {
    seller: params.account('seller'),
    sponsor: params.account('sponsor'),
    selling: side('selling'),
    buying: side('buying'),
  };
  return stateList(call, offerList(filter), (row) => offer(call, row));
};

export const accountOffers: Endpoint = (call) => {
  const list = offerList({ seller: call.params.account('account_id') });
  const translate: Translate<Offer> = (row) => offer(call, row);

  /** Offers' ids only grow, so `now` stands after the account's newest. */
  async function start(): Promise<string> {
    if (givenCursor(call) !== 'now') return givenCursor(call);
    return String((await statePage(call.session, list, { first: 1 })).nodes[0]?.id ?? '');
  }

  return {
    ...stateList(call, list, translate),
    async *stream() {
      let cursor = await start();
      async function read(): Promise<PagedRecord[]> {
        const news: PagedRecord[] = [];
        for (
          let page;
          (page = await readState(call, list, translate, news.at(-1)?.paging_token ?? cursor)).length > 0;
        )
          news.push(...page);
        return news;
      }
      for await (const news of watch(
        call.gateway.feed,
        { read, fingerprint: JSON.stringify },
        call.session.signal,
      )) {
        yield {};
        for (const record of news) yield { id: (cursor = record.paging_token), record };
      }
    },
  };
};

export const oneOffer: Endpoint = (call) => ({
  read: async () =>
    offer(call, found(call, 'offer', await findOffer(call.session, call.params.whole('offer_id', MOST_ID)!))),
});

export const pools: Endpoint = (call) => {
  const filter = { reserves: call.params.assets('reserves', 2), account: call.params.account('account') };
  return stateList(call, poolList(filter), (row) => pool(call, row));
};

export const onePool: Endpoint = (call) => ({
  read: async () =>
    pool(
      call,
      found(call, 'liquidity pool', await findPool(call.session, call.params.pool('liquidity_pool_id')!)),
    ),
});

export const claimableBalances: Endpoint = (call) => {
  const { params } = call;
  const filter = {
    asset: params.asset('asset'),
    sponsor: params.account('sponsor'),
    claimant: params.account('claimant'),
  };
  return stateList(call, claimableBalanceList(filter), (row) => claimableBalance(call, row));
};

export const oneClaimableBalance: Endpoint = (call) => ({
  async read() {
    const row = await findClaimableBalance(call.session, call.params.claimableBalance('id')!);
    return claimableBalance(call, found(call, 'claimable balance', row));
  },
});
