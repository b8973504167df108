// Relay's `Node`: the types that `node` can fetch again, and how. A new type with an `id` gets a line here.
import type { InterfaceRef, MaybePromise, ObjectRef, OutputType } from '@pothos/core';
import { resolveNodes } from '@pothos/plugin-relay';
import type { GraphQLInterfaceType } from 'graphql';
import { EffectType, OperationType } from '../../models/generated/client.ts';
import { findRecord } from '../../resolvers/find-record.ts';
import type { Session } from '../../resolvers/session.ts';
import { findAccount } from '../../resolvers/state/accounts.ts';
import { addressOfBalance, findClaimableBalance } from '../../resolvers/state/claimable-balances.ts';
import { findOffer, findPool } from '../../resolvers/state/markets.ts';
import { type Address, hexId, parseAddress } from '../../stellar/address.ts';
import { parseAsset } from '../../stellar/asset.ts';
import { activity } from '../../subjects/activity.ts';
import { balanceChanges } from '../../subjects/balance-changes.ts';
import { calls } from '../../subjects/calls.ts';
import { deployments } from '../../subjects/deployments.ts';
import { deposits } from '../../subjects/deposits.ts';
import { effects } from '../../subjects/effects.ts';
import { events } from '../../subjects/events.ts';
import { invocations } from '../../subjects/invocations.ts';
import { ledgers } from '../../subjects/ledgers.ts';
import { nftTransfers } from '../../subjects/nft-transfers.ts';
import { offerChanges } from '../../subjects/offer-changes.ts';
import { operations } from '../../subjects/operations.ts';
import { pick } from '../../subjects/selection.ts';
import { storageChanges } from '../../subjects/storage-changes.ts';
import { idOf, type Subject } from '../../subjects/subject.ts';
import { trades } from '../../subjects/trades.ts';
import { transactions } from '../../subjects/transactions.ts';
import { transfers } from '../../subjects/transfers.ts';
import { builder, type Types } from '../builder.ts';
import { READ_COST } from '../cost.ts';
import { Effect, Operation } from '../history/refs.ts';
import { variantName } from '../variants.ts';
import { notANodeId } from './node-id.ts';

const Node = builder.nodeInterfaceRef();

/** `idOf` gives what the type's `id` field does. `find` may be given any text. */
function defineNode<Value>(
  typename: string,
  find: (session: Session, id: string) => MaybePromise<Value | null>,
  idOf: (value: Value) => string,
): void {
  builder.configStore.onTypeConfig(typename as OutputType<Types>, (_, ref) =>
    builder.nodeRef(ref as ObjectRef<Types, Value>, {
      id: { resolve: idOf },
      loadOne: (id, { session }) => find(session, id),
    }),
  );
}

/** `own` gives a record as this type shows it, or null if it is not of this type. */
function historyNode<Item>(
  typename: string,
  subject: Subject<Item, never>,
  own: (item: Item, session: Session) => Item | null = (item) => item,
): void {
  defineNode<Item>(
    typename,
    async (session, id) => {
      if (!/^\d+(-\d+)?$/.test(id)) throw notANodeId();
      const item = await findRecord(session, subject, id);
      return item === null ? null : own(item, session);
    },
    (item) => idOf(subject, item),
  );
}

function variantNodes<Item extends { type: string }>(
  base: InterfaceRef<Types, unknown>,
  subject: Subject<Item, never>,
  kinds: Record<string, string>,
): void {
  base.addInterfaces([Node]);
  for (const kind of Object.values(kinds))
    historyNode(variantName(base.name, kind), subject, (item) => (item.type === kind ? item : null));
}

function addressIn(id: string, kinds: string): Address {
  const address = parseAddress(id);
  if (!address || !kinds.includes(address[0]!)) throw notANodeId();
  return address;
}

historyNode('Ledger', ledgers);
historyNode('Transaction', transactions);
variantNodes(Operation, operations, OperationType);
variantNodes(Effect, effects, EffectType);
historyNode('Trade', trades);
historyNode('Event', events);
historyNode('Transfer', transfers);
historyNode('Deposit', deposits, (row, { network }) => {
  const [deposit] = pick(deposits, deposits.select({}, network), [row]);
  // A copy, since the plugin marks it with its type, and the row is a `Transfer` too.
  return deposit ? { ...deposit } : null;
});
historyNode('NftTransfer', nftTransfers);
historyNode('Activity', activity);
historyNode('Invocation', invocations);
historyNode('Call', calls);
historyNode('Deployment', deployments);
historyNode('StorageChange', storageChanges);
historyNode('BalanceChange', balanceChanges);
historyNode('OfferChange', offerChanges);

defineNode('Account', (_, id) => addressIn(id, 'GM'), String);
defineNode('Contract', (_, id) => addressIn(id, 'C'), String);
defineNode('Asset', (_, id) => parseAsset(id) ?? Promise.reject(notANodeId()), String);

defineNode(
  'AccountState',
  async (session, id) => (await findAccount(session, addressIn(id, 'G'))).state,
  ({ id }) => id,
);
defineNode(
  'Offer',
  (session, id) => (/^\d{1,19}$/.test(id) ? findOffer(session, BigInt(id)) : Promise.reject(notANodeId())),
  ({ id }) => id.toString(),
);
defineNode(
  'LiquidityPool',
  (session, id) => findPool(session, addressIn(id, 'L')),
  ({ id }) => hexId(id),
);
defineNode(
  'ClaimableBalance',
  (session, id) => findClaimableBalance(session, addressIn(id, 'B')),
  (balance) => hexId(addressOfBalance(balance)),
);

builder.queryField('node', (t) =>
  t.field({
    type: Node,
    nullable: true,
    description: 'Anything by its `nodeId`; null if it is gone, or not in the history or state held here.',
    args: {
      nodeId: t.arg.globalID({ required: true, description: 'The `nodeId` field of an earlier answer.' }),
    },
    extensions: { cost: () => READ_COST },
    async resolve(_, { nodeId }, context, info) {
      const { schema } = info;
      const nodeTypes = schema.getPossibleTypes(schema.getType(Node.name) as GraphQLInterfaceType);
      if (!nodeTypes.some(({ name }) => name === nodeId.typename)) throw notANodeId();
      return (await resolveNodes(builder, context, info, [nodeId]))[0] as object | null;
    },
  }),
);
