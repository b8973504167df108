// `stellar-sextant/client`: what a frontend needs to be right about Sextant's data. It loads no other package.
export { apolloCache, apolloPages } from './apollo.ts';
export { relayEnvironment } from './relay.ts';
export { resuming, type ResumingOptions } from './resuming.ts';
export { scalars } from './scalars.ts';
export { urqlCache, urqlPages } from './urql.ts';
