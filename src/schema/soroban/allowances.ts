import { type Allowance as AllowanceRecord, allowancesPage } from '../../resolvers/contracts/allowances.ts';
import { tokenAmount } from '../../resolvers/contracts/tokens.ts';
import { builder } from '../builder.ts';
import { pageArguments } from '../connections.ts';
import { Account, Contract } from '../handles.ts';
import { answersOf, gatheredConnection } from './token-parts.ts';
import { BalanceSource, Token, tokenAt } from './tokens.ts';

const Allowance = builder.objectRef<AllowanceRecord>('Allowance').implement({
  description:
    "What a spender may take of an owner's token. It sets nothing aside, and can exceed the balance.",
  fields: (t) => ({
    contract: t.expose('token', { type: Contract, description: "The token's contract." }),
    token: t.field({
      type: Token,
      nullable: true,
      description: 'The token; null if its contract is not known to be one.',
      resolve: ({ token }, _, context) => tokenAt(token, context),
    }),
    owner: t.expose('owner', { type: 'Address', description: 'Whose balance it draws on.' }),
    spender: t.expose('spender', { type: 'Address', description: 'Who may spend it.' }),
    units: t.field({
      type: 'BigInt',
      description: "What is left of it, in the token's smallest units.",
      resolve: ({ units }) => BigInt(units),
    }),
    amount: t.field({
      type: 'Decimal',
      nullable: true,
      description: "`units` with the token's decimal places; null if those are unknown.",
      resolve: ({ token, units }, _, { session, gateway }) =>
        tokenAmount(session, answersOf(gateway), token, BigInt(units)),
    }),
    expirationLedger: t.expose('expirationLedger', {
      type: 'BigInt',
      nullable: true,
      description: 'The last ledger in which it can be spent; null if the token does not tell.',
    }),
    expired: t.exposeBoolean('expired', {
      nullable: true,
      description: 'Whether that ledger has closed; null if it is unknown.',
    }),
    source: t.field({
      type: BalanceSource,
      description: 'STORAGE, or EVENTS for what was last approved, some of which may since have been spent.',
      resolve: ({ stored }) => (stored ? 'STORAGE' : 'EVENTS'),
    }),
  }),
});

const Allowances = gatheredConnection<AllowanceRecord>(Allowance);

for (const owner of [Account, Contract]) {
  builder.objectField(owner, 'allowances', (t) =>
    t.field({
      type: Allowances,
      nullable: true,
      description: 'What it lets others spend, by token and spender.',
      args: {
        includeExpired: t.arg.boolean({ description: 'Whether to add those that can no longer be spent.' }),
        ...pageArguments(t.arg, 'ASC'),
      },
      resolve: (address, args, { session }) => allowancesPage(session, address, args),
    }),
  );
}
