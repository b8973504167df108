import { GraphQLDeferDirective, GraphQLStreamDirective } from '@graphql-tools/utils';
import { type GraphQLSchema, specifiedDirectives } from 'graphql';
import { builder } from './builder.ts';
import './scalars.ts';
import './status.ts';
import './history/ledgers.ts';
import './history/transactions.ts';
import './history/operations.ts';
import './history/effects.ts';
import './history/trades.ts';
import './history/events.ts';
import './history/transfers.ts';
import './state/index.ts';
import './markets/index.ts';
import './soroban/index.ts';
import './history/activity.ts';
import './token-display.ts';
import './asset-metadata.ts';
import './portfolio.ts';
import './statistics/index.ts';
import './search.ts';
import './webhooks/index.ts';
import './processor/status.ts';
// Last, since it finds the types above by name.
import './relay/nodes.ts';
import { putRequiredArgumentsFirst } from './reading-order.ts';

export function buildSchema(): GraphQLSchema {
  const schema = builder.toSchema({
    directives: [...specifiedDirectives, GraphQLDeferDirective, GraphQLStreamDirective],
  });
  putRequiredArgumentsFirst(schema);
  return schema;
}
