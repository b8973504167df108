// The tabs that GraphiQL opens on.
import { DEMO } from '../simulator/demo/ids.ts';

export interface Tab {
  query: string;
  variables?: string;
}

const LATEST = `# Press the play button, or Ctrl-Enter. The book on the left explains every field.
query Latest {
  status { passphrase oldestLedger latestLedger }
  transactions(first: 3) {
    nodes {
      hash
      createdAt
      feeCharged
      sourceAccount { id }
      operations { nodes { type } }
    }
    pageInfo { hasNextPage endCursor }
  }
}
`;

const PAYMENTS = `# Each kind of operation has a type with its own fields.
query Payments {
  operations(first: 5, filter: { types: [PAYMENT] }) {
    nodes {
      id
      createdAt
      transaction { hash memo }
      ... on PaymentOperation { from { id } to { id } amount asset { id } }
    }
  }
}
`;

const LIVE = `# A batch comes with each ledger that has a match. The first is empty.
# To resume with no gap, pass the last cursor as \`after\`.
subscription Live {
  transfers {
    cursor
    nodes { kind from to units asset { code } ledgerSequence }
  }
}
`;

export function exampleTabs(_simulated: boolean): Tab[] {
  void DEMO;
  return [{ query: LATEST }, { query: PAYMENTS }, { query: LIVE }];
}
