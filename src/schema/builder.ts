import SchemaBuilder from '@pothos/core';
import PrismaPlugin from '@pothos/plugin-prisma';
import RelayPlugin from '@pothos/plugin-relay';
import type { Decimal } from '../models/decimal.ts';
import type { Address } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import type { Json } from '../stellar/scval.ts';
import type * as xdr from '../stellar/xdr.ts';
import type PrismaTypes from '../models/generated/pothos.ts';
import { getDatamodel } from '../models/generated/pothos.ts';
import type { SoughtValue } from '../soroban/value-pattern.ts';
import type { TopicSegment } from '../subjects/events.ts';
import type { Context } from './context.ts';
import { formatNodeId, nodeTypeOf, parseNodeId } from './relay/node-id.ts';

interface Both<T> {
  Input: T;
  Output: T;
}

export interface SextantTypes {
  Context: Context;
  PrismaTypes: PrismaTypes;
  DefaultFieldNullability: false;
  /** As resolvers see them; `scalars.ts` has their forms on the wire. */
  Scalars: {
    ID: { Input: string; Output: string };
    Address: Both<Address>;
    AssetId: Both<AssetId>;
    Hash: Both<string>;
    /** A bigint is stroops. A Decimal or a string is the amount itself, as in history's rows. */
    Amount: { Input: bigint; Output: bigint | Decimal | string };
    Decimal: Both<string>;
    BigInt: { Input: bigint; Output: bigint | number | Decimal | string };
    /** A number is Unix seconds. */
    DateTime: { Input: number; Output: number | Date };
    Base64: { Input: Buffer; Output: Buffer | xdr.Encoded<unknown> };
    JSON: Both<Json>;
    ScValInput: { Input: SoughtValue; Output: never };
    Topic: { Input: TopicSegment; Output: never };
  };
}

export type Types = PothosSchemaTypes.ExtendDefaultTypes<SextantTypes>;

/** The `t` of `fields: (t) => …`, for a function that makes fields of an object type. */
export type ObjectFields<Parent> = PothosSchemaTypes.ObjectFieldBuilder<Types, Parent>;

export const builder = new SchemaBuilder<SextantTypes>({
  defaultFieldNullability: false,
  plugins: [PrismaPlugin, RelayPlugin],
  relay: {
    // `id` is Horizon's, which records of different types share.
    idFieldName: 'nodeId',
    idFieldOptions: { description: 'Its id among all types, for `node` and for Relay.' },
    encodeGlobalID: formatNodeId,
    decodeGlobalID: parseNodeId,
    nodeTypeOptions: { description: 'Anything that `node` can fetch again.', resolveType: nodeTypeOf },
    // The plugin's own field calls its argument `id`: see relay/nodes.ts.
    nodeQueryOptions: false,
    nodesQueryOptions: false,
  },
  prisma: { client: ({ prisma }) => prisma, dmmf: getDatamodel() },
});

builder.queryType({ description: 'History, current state and markets of one Stellar network.' });
builder.subscriptionType({
  description: 'Streams that follow the network, over graphql-ws or server-sent events.',
});
