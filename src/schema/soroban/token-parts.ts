// What tokens, NFTs and allowances have in common.
import type { ObjectRef } from '@pothos/core';
import { TokenAnswers } from '../../resolvers/contracts/token-answers.ts';
import type { StatePage } from '../../resolvers/state/list.ts';
import { olderThan } from '../../store/derived.ts';
import { difference } from '../../store/ranges.ts';
import { builder, type Types } from '../builder.ts';
import type { NodeType } from '../connections.ts';
import { perGateway } from '../context.ts';
import { enumType } from '../enums.ts';
import { stateConnection } from '../state/lists.ts';
import { catalogOf } from './catalog.ts';

export const answersOf = perGateway((gateway) => new TokenAnswers(gateway, catalogOf(gateway)));

/** For a field that asks RPC anew for each node of a page. */
export const ASKING_PRICE = { cost: (): number => 500 };

export const MetadataSource = enumType(
  'MetadataSource',
  "Where a token's or an NFT's description was read.",
  {
    STORAGE: "The contract's storage.",
    RPC: "The contract's own functions, simulated by RPC within the last ten minutes, for some or all of it.",
  },
);

/** For a list that is gathered from ledgers as they are indexed, and which an archive does not fill. */
export function gatheredConnection<Item>(node: NodeType): ObjectRef<Types, StatePage<Item>> {
  const connection = stateConnection<Item>(node);
  builder.objectField(connection, 'sinceLedger', (t) =>
    t.int({
      nullable: true,
      description:
        'The list may lack what last changed before this ledger. Null while no ledger has been indexed or reindexed for it.',
      resolve(_page, _, { session }) {
        const { head } = session.reader;
        const latest = difference(head.projected, olderThan(head)).at(-1);
        return latest?.last === head.projected.at(-1)?.last ? latest?.first : null;
      },
    }),
  );
  return connection;
}
