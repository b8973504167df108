import type { ArgBuilder, FieldMap } from '@pothos/core';
import { DEFAULT_HOPS, type Hop, MAX_HOPS, MAX_QUOTES_PER_ASSET } from '../../markets/quotes.ts';
import { findPaths, type Path as PathValue, type PathRequest } from '../../resolvers/markets/paths.ts';
import { EventLoopQueue } from '../../resolvers/markets/event-loop-queue.ts';
import type { Session } from '../../resolvers/session.ts';
import { findPool } from '../../resolvers/state/markets.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { type Address, hexId } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import { watchTogether } from '../../subscriptions/markets.ts';
import { builder, type ObjectFields, type Types } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Asset, expectAddress } from '../handles.ts';
import { asOfFields } from '../state/as-of.ts';
import { LiquidityPoolType } from '../state/refs.ts';
import { stream } from '../streams.ts';
import { READ_COST } from './arguments.ts';
import { marketOf } from './live-market.ts';

/** For each hop allowed. A search of a mainnet-sized market takes about half a millisecond a hop. */
const SEARCH_COST = 500;
const ASSET_COST = 30;
/** An account is priced before its trustlines are known. */
const ASSETS_OF_AN_ACCOUNT = 100;

/** Subscriptions queue apart: they all search again when a ledger closes, and no query should wait for that. */
const queryQueue = new EventLoopQueue();
const subscriptionQueue = new EventLoopQueue();

const Venue = enumType('Venue', 'Where a hop trades. It never uses both.', {
  orderbook: "The pair's offers.",
  liquidity_pool: "The pair's pool.",
});

function conversionFields<Parent extends Omit<Hop, 'poolId'>>(t: ObjectFields<Parent>): FieldMap {
  return {
    sourceAsset: t.field({
      type: Asset,
      description: 'The asset that is paid.',
      resolve: ({ sourceAsset }) => sourceAsset,
    }),
    sourceAmount: t.field({
      type: 'Amount',
      description: 'How much is paid.',
      resolve: ({ sourceAmount }) => sourceAmount,
    }),
    destinationAsset: t.field({
      type: Asset,
      description: 'The asset that is received.',
      resolve: ({ destinationAsset }) => destinationAsset,
    }),
    destinationAmount: t.field({
      type: 'Amount',
      description: 'How much is received.',
      resolve: ({ destinationAmount }) => destinationAmount,
    }),
  };
}

const PathHop = builder.objectRef<Hop>('PathHop').implement({
  description: 'One exchange on a path.',
  fields: (t) => ({
    ...conversionFields(t),
    venue: t.field({
      type: Venue,
      description: 'Where core would make it.',
      resolve: ({ poolId }) => (poolId ? 'liquidity_pool' : 'orderbook'),
    }),
    liquidityPoolId: t.id({
      nullable: true,
      description: "Horizon's id of the pool; null for offers.",
      resolve: ({ poolId }) => poolId && hexId(poolId),
    }),
    liquidityPool: t.field({
      type: LiquidityPoolType,
      nullable: true,
      description: 'The pool, which may be read at a later ledger; null for offers.',
      resolve: ({ poolId }, _, { session }) => (poolId ? findPool(session, poolId) : null),
    }),
  }),
});

const Path = builder.objectRef<PathValue>('Path').implement({
  description:
    'A quote for a path payment, to the stroop. Unless `asOf.coverage` is COMPLETE, it may rest on too few offers or stale ones.',
  fields: (t) => ({
    ...conversionFields(t),
    path: t.expose('path', {
      type: [Asset],
      description: "The assets in between, in order: the operation's `path`.",
    }),
    hops: t.expose('hops', {
      type: [PathHop],
      description: 'The exchanges, in order. Empty if both ends are the same asset.',
    }),
    ledger: t.int({
      description: 'The ledger whose offers and pools it is for.',
      resolve: ({ asOf }) => asOf.ledger,
    }),
    exhaustive: t.exposeBoolean('exhaustive', {
      description: 'False if the search met its work limit: this quote holds, but a better one may exist.',
    }),
    ...asOfFields(t),
  }),
});

type End = 'source' | 'destination';

type PathArguments = Record<`${End}Asset`, AssetId> &
  Record<`${End}Amount`, bigint> &
  Partial<Record<`${End}Assets`, AssetId[] | null>> &
  Partial<Record<`${End}Account` | 'sender', Address | null>> &
  Partial<Record<'maxHops' | 'pathsPerAsset', number | null>>;

interface Kind {
  name: string;
  description: string;
  /** The end whose amount is given, and the one that is quoted. */
  fixed: End;
  quoted: End;
  verbs: Record<'fixed' | 'quoted', string>;
  account: string;
}

function pathArguments(arg: ArgBuilder<Types>, { fixed, quoted, verbs, account }: Kind): {} {
  return {
    [`${fixed}Asset`]: arg({ type: 'AssetId', required: true, description: `The asset to ${verbs.fixed}.` }),
    [`${fixed}Amount`]: arg({ type: 'Amount', required: true, description: `How much to ${verbs.fixed}.` }),
    [`${quoted}Assets`]: arg({
      type: ['AssetId'],
      description: `The assets to ${verbs.quoted}. Give this or \`${quoted}Account\`.`,
    }),
    [`${quoted}Account`]: arg({ type: 'Address', description: account }),
    sender: arg({ type: 'Address', description: 'The paying account. No quote crosses one of its offers.' }),
    maxHops: arg.int({
      description: `Exchanges on a path, from 1 to ${MAX_HOPS}: ${DEFAULT_HOPS} unless given.`,
    }),
    pathsPerAsset: arg.int({
      description: `Paths for each asset, from 1 to ${MAX_QUOTES_PER_ASSET}, which is the default. Fewer are quicker.`,
    }),
  };
}

function requestOf({ fixed, quoted }: Kind, args: PathArguments): PathRequest {
  const assets = args[`${quoted}Assets`];
  const account = args[`${quoted}Account`];
  if (!assets === !account) {
    throw new RequestError(
      'BAD_USER_INPUT',
      `Give exactly one of \`${quoted}Assets\` and \`${quoted}Account\`.`,
    );
  }
  const sender = args.sender ?? args.sourceAccount;
  return {
    strictSend: fixed === 'source',
    asset: args[`${fixed}Asset`],
    amount: args[`${fixed}Amount`],
    others: assets ? { assets } : { account: expectAddress(account!, 'GM', 'an account') },
    maxHops: args.maxHops ?? undefined,
    pathsPerAsset: args.pathsPerAsset ?? undefined,
    sender: sender ? expectAddress(sender, 'GM', 'an account') : undefined,
  };
}

function addPathFields(kind: Kind): void {
  const assetCount = (args: PathArguments): number =>
    args[`${kind.quoted}Assets`]?.length ?? ASSETS_OF_AN_ACCOUNT;
  const extensions = {
    cost: (args: PathArguments) =>
      READ_COST +
      Math.min(args.maxHops ?? DEFAULT_HOPS, MAX_HOPS) * (SEARCH_COST + ASSET_COST * assetCount(args)),
    listSize: (args: PathArguments) =>
      assetCount(args) * Math.min(args.pathsPerAsset ?? MAX_QUOTES_PER_ASSET, MAX_QUOTES_PER_ASSET),
  };

  builder.queryField(kind.name, (t) =>
    t.field({
      type: [Path],
      description: `${kind.description} They are grouped by asset in the order asked, best first. Empty if there is no route.`,
      args: pathArguments(t.arg, kind),
      extensions,
      resolve: (_, args, { session, gateway }) =>
        findPaths(session, marketOf(gateway), queryQueue, requestOf(kind, args as PathArguments)),
    }),
  );

  builder.subscriptionField(kind.name, (t) =>
    t.field({
      type: [Path],
      description: `${kind.description} They are sent now, and whenever a ledger changes them.`,
      args: pathArguments(t.arg, kind),
      extensions,
      subscribe(_, args, context) {
        const { gateway } = context;
        const request = requestOf(kind, args as PathArguments);
        const read = (session: Session): Promise<PathValue[]> =>
          findPaths(session, marketOf(gateway), subscriptionQueue, request);
        return stream(context, (signal) =>
          watchTogether(gateway.feed, { key: ['paths', request], read }, signal),
        );
      },
      resolve: (paths: PathValue[]) => paths,
    }),
  );
}

addPathFields({
  name: 'strictSendPaths',
  description: 'The paths that deliver most for an exact amount sent.',
  fixed: 'source',
  quoted: 'destination',
  verbs: { fixed: 'send', quoted: 'deliver' },
  account: 'Deliver XLM or any asset that this account is authorized to hold.',
});

addPathFields({
  name: 'strictReceivePaths',
  description: 'The paths that cost least for an exact amount delivered.',
  fixed: 'destination',
  quoted: 'source',
  verbs: { fixed: 'deliver', quoted: 'pay with' },
  account:
    'Pay with anything of which this account can spend enough. It is the `sender` unless one is given.',
});
