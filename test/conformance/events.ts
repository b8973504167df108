import type { Loose } from '../support/graphql-client.ts';
import { type Check, compareLists } from './check.ts';
import { differences } from './fields.ts';
import { readAll } from './history.ts';

export const eventsCheck: Check = {
  covers: ['events'],
  async run(run) {
    if (!run.expected.events) return;
    const selection =
      '{ id type contractId ledgerSequence ledgerClosedAt transactionHash topics { xdr } value { xdr } }';
    const ours = await readAll(run, 'events', selection);
    compareLists(
      run,
      'events',
      { theirs: run.expected.events, ours, idOf: ({ id }) => id },
      (theirs, event) => {
        const { ledgerSequence, transactionHash, topics, value, ...rest } = event;
        const topic = topics.map(({ xdr }: Loose) => xdr);
        return differences(theirs, {
          ...rest,
          ledger: ledgerSequence,
          txHash: transactionHash,
          topic,
          value: value.xdr,
        });
      },
    );
  },
};
