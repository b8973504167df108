// GraphiQL's offline page names Yoga 5 as a peer, though it imports only a type from it. As a dependency
// it would bring that Yoga, and perhaps a second graphql, to every installation; so a copy ships instead.
import { cpSync } from 'node:fs';

const from = new URL('.', import.meta.resolve('@graphql-yoga/render-graphiql/package.json'));
const to = new URL('../src/server/generated/graphiql/', import.meta.url);

cpSync(new URL('esm', from), to, { recursive: true });
cpSync(new URL('typings/index.d.ts', from), new URL('index.d.ts', to));
cpSync(new URL('LICENSE', from), new URL('LICENSE', to));
