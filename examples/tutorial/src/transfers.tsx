import { useQuery } from '@apollo/client/react';
import { useEffect, useState } from 'react';
import { graphql } from './generated';

graphql(`
  fragment Row on Transfer {
    id
    ledgerSequence
    amount
    from
    to
  }
`);

const PAST = graphql(`
  query Past($after: String) {
    transfers(first: 10, after: $after, filter: { assets: ["XLM"], kinds: [TRANSFER] }) {
      nodes {
        ...Row
      }
      pageInfo {
        endCursor
        hasNextPage
      }
    }
  }
`);

const LIVE = graphql(`
  subscription Live($after: String) {
    transfers(after: $after, filter: { assets: ["XLM"], kinds: [TRANSFER] }) {
      nodes {
        ...Row
      }
    }
  }
`);

export function Transfers() {
  const { data, error, fetchMore, subscribeToMore } = useQuery(PAST);
  const [failure, setFailure] = useState<Error>();
  const loaded = data !== undefined;

  useEffect(() => {
    if (!data) return undefined;
    return subscribeToMore({
      document: LIVE,
      // Begin at the newest row shown, so that nothing falls between the query and the stream.
      variables: { after: data.transfers.nodes[0]?.id ?? '0' },
      updateQuery(_, { complete, previousData, subscriptionData }) {
        if (!complete) return undefined;
        const fresh = subscriptionData.data.transfers.nodes.toReversed();
        const { transfers } = previousData;
        return { transfers: { ...transfers, nodes: [...fresh, ...transfers.nodes] } };
      },
      onError: setFailure,
    });
  }, [loaded]);

  if (!data) return <p>{error ? 'The gateway did not answer. Is it running?' : 'Loading…'}</p>;
  const { nodes, pageInfo } = data.transfers;
  const showOlder = () => fetchMore({ variables: { after: pageInfo.endCursor } }).catch(setFailure);
  return (
    <main>
      <h1>XLM transfers</h1>
      {failure && <p role="alert">{failure.message}</p>}
      <ul>
        {nodes.map(({ id, ledgerSequence, amount, from, to }) => (
          <li key={id}>
            Ledger {ledgerSequence}: {amount} XLM from {from?.slice(0, 6)} to {to?.slice(0, 6)}
          </li>
        ))}
      </ul>
      {pageInfo.hasNextPage && <button onClick={() => void showOlder()}>Older</button>}
    </main>
  );
}
