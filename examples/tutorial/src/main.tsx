import { ApolloClient, InMemoryCache } from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { ApolloProvider } from '@apollo/client/react';
import { createClient } from 'graphql-ws';
import { createRoot } from 'react-dom/client';
import { apolloCache, resuming } from 'stellar-sextant/client';
import { Transfers } from './transfers';

const socket = resuming(createClient({ url: 'ws://127.0.0.1:4000/graphql' }));
const client = new ApolloClient({ link: new GraphQLWsLink(socket), cache: new InMemoryCache(apolloCache) });

createRoot(document.getElementById('root')!).render(
  <ApolloProvider client={client}>
    <Transfers />
  </ApolloProvider>,
);
