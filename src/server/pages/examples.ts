// The tabs that GraphiQL opens on.
import { DEMO } from '../../simulator/demo/ids.ts';

export interface Tab {
  query: string;
  variables?: string;
}

const LATEST = `# Press the play button, or Ctrl-Enter.
# The book on the left explains every field.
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

const PAYMENTS = `# Each kind of operation has its own fields.
query Payments {
  operations(filter: { types: [PAYMENT] }) {
    nodes {
      id
      createdAt
      transaction { hash memo }
      ... on PaymentOperation {
        from { id }
        to { id }
        amount
        asset { id }
      }
    }
  }
}
`;

const LIVE = `# The first batch is empty. Then one comes with
# each ledger that has a match. To resume with no
# gap, pass the last cursor as \`after\`.
subscription Live {
  transfers {
    cursor
    nodes { kind from to amount asset { code } }
  }
}
`;

const BALANCES = `# State is null for an account that is gone,
# or that the index has not seen.
query Balances($account: Address!) {
  account(id: $account) {
    state {
      sequence
      balances { asset { id } balance spendable }
    }
    transfers(first: 3) {
      nodes { kind from to amount asset { code } }
    }
  }
}
`;

const ACTIVE_ACCOUNTS = `# For an account of your choice,
# use account(id: "G…") { state { … } }.
query Balances {
  transactions(first: 2) {
    nodes {
      sourceAccount {
        id
        state { balances { asset { id } balance } }
      }
    }
  }
}
`;

const ORDER_BOOK = `# Prices are in dollars for one XLM.
query OrderBook($dollar: AssetId!) {
  orderBook(
    selling: "native"
    buying: $dollar
    depth: 3
  ) {
    bids { price amount }
    asks { price amount }
  }
}
`;

const PATHS = `# What 100 XLM buys, through books and pools.
query Paths($dollar: AssetId!) {
  strictSendPaths(
    sourceAsset: "native"
    sourceAmount: "100"
    destinationAssets: [$dollar]
  ) {
    destinationAmount
    path { code }
  }
}
`;

const EVENTS = `# \`name\` and \`fields\` come from the contract's
# own spec, and are null without one.
query Events($contracts: [Address!]) {
  events(filter: { contracts: $contracts }) {
    nodes { name fields contractId }
  }
}
`;

/** USDC, on the networks where its issuer is known. */
const DOLLARS: Record<string, string> = {
  simulated: DEMO.assets.USDC,
  mainnet: 'USDC:GA5ZSEJYB37JRC5AVCIA5MOP4RHTM335X2KGX3IHOJAPP5RE34K4KZVN',
  testnet: 'USDC:GBBD47IF6LWK7P7MDEVSCWR7DPUWV3NY3DTQEVFL4NAT4AQH3ZLLFLA5',
};

function tab(query: string, variables: object): Tab {
  return { query, variables: JSON.stringify(variables, null, 2) };
}

export function exampleTabs(networkName: string): Tab[] {
  const simulated = networkName === 'simulated';
  const dollar = DOLLARS[networkName];
  return [
    { query: LATEST },
    { query: PAYMENTS },
    simulated ? tab(BALANCES, { account: DEMO.accounts.alice }) : { query: ACTIVE_ACCOUNTS },
    ...(dollar ? [tab(ORDER_BOOK, { dollar }), tab(PATHS, { dollar })] : []),
    tab(EVENTS, { contracts: simulated ? [DEMO.contracts.vault] : null }),
    { query: LIVE },
  ];
}
