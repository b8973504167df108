import type { FieldMap } from '@pothos/core';
import { readSimulatedEvent } from '../../resolvers/contracts/event-names.ts';
import {
  assemble,
  assembleRestoration,
  authorizationsNeeded,
  callOf,
  type Cost,
  readContract,
  simulate,
  type Simulation as SimulationRecord,
} from '../../resolvers/contracts/simulation.ts';
import { failureIn } from '../../soroban/failure.ts';
import * as xdr from '../../stellar/xdr.ts';
import { builder, type ObjectFields } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Contract, expectAddress } from '../handles.ts';
import { rawEventFields } from '../history/events.ts';
import { SorobanResources } from '../history/soroban-resources.ts';
import { Authorization, CallError, returnedBy, ReturnValue } from './calls.ts';
import { catalogOf } from './catalog.ts';
import { namedEventFields } from './named-events.ts';

/** What a field that calls the RPC costs. */
export const RPC_PRICE = { cost: (): number => 2000 };

export const TraceEvent = builder.objectRef<xdr.ContractEvent>('TraceEvent').implement({
  description: 'An event that RPC reports, and that is in no ledger.',
  fields: (t) => ({
    ...rawEventFields(t, (event) => event),
    ...namedEventFields(t, (event, { gateway, session }) =>
      readSimulatedEvent(session, catalogOf(gateway), event),
    ),
  }),
});

function costFields<Parent>(
  t: ObjectFields<Parent>,
  costOf: (parent: Parent) => Cost | null,
  mayFail: boolean,
): FieldMap {
  const nullable = mayFail as true;
  const end = mayFail ? '; null if it would fail.' : '.';
  return {
    minResourceFee: t.field({
      type: 'BigInt',
      nullable,
      description: `The fee for its resources in stroops, on top of the inclusion fee${end}`,
      resolve: (parent) => costOf(parent)?.minResourceFee,
    }),
    resources: t.field({
      type: SorobanResources,
      nullable,
      description: `What it must declare${end}`,
      resolve: (parent) => {
        const cost = costOf(parent);
        return cost && { data: cost.data, charged: null };
      },
    }),
    transactionData: t.field({
      type: 'Base64',
      nullable,
      description: `That as SorobanTransactionData${end}`,
      resolve: (parent) => {
        const cost = costOf(parent);
        return cost && xdr.encode(xdr.SorobanTransactionData, cost.data);
      },
    }),
  };
}

const RestorePreamble = builder.objectRef<SimulationRecord>('RestorePreamble').implement({
  description: 'A restoration that must be applied before a call.',
  fields: (t) => ({
    ...costFields(t, ({ restoration }) => restoration, false),
    transaction: t.field({
      type: 'Base64',
      description:
        "Its envelope, ready to sign. It takes the call's sequence number, so simulate the call again with the next one.",
      resolve: assembleRestoration,
    }),
  }),
});

function resultFields(t: ObjectFields<SimulationRecord>): FieldMap {
  return {
    successful: t.boolean({
      description: 'Whether it would succeed.',
      resolve: ({ error }) => error === null,
    }),
    returnValue: t.field({
      type: ReturnValue,
      nullable: true,
      description: 'What it would return; null if it would fail, or only extends or restores.',
      resolve: (simulation, _, context) => {
        const call = callOf(simulation);
        return (
          simulation.returnValue &&
          returnedBy(call && { call, operation: null }, simulation.returnValue, context)
        );
      },
    }),
    error: t.field({
      type: CallError,
      nullable: true,
      description: 'Why it would fail; null if it would not, or if RPC gave only `errorMessage`.',
      resolve: (simulation) => {
        const failure = simulation.error === null ? null : failureIn(simulation.diagnostics);
        return failure && { failure, call: callOf(simulation), operation: null };
      },
    }),
    errorMessage: t.exposeString('error', {
      nullable: true,
      description: "The first line of RPC's account of the failure; null if it would succeed.",
    }),
    latestLedger: t.exposeInt('latestLedger', {
      description: "The RPC's ledger, on which it was simulated.",
    }),
  };
}

const Simulation = builder.objectRef<SimulationRecord>('Simulation').implement({
  description: 'What a Soroban transaction would do now.',
  fields: (t) => ({
    ...resultFields(t),
    ...costFields(t, ({ cost }) => cost, true),
    authorizations: t.field({
      type: [Authorization],
      description: 'Who must allow which calls. Those not `bySourceAccount` need signing.',
      resolve: (simulation) => {
        const { operations, sourceAccount } = simulation.transaction;
        const source = operations[0]!.sourceAccount ?? sourceAccount;
        return authorizationsNeeded(simulation).map((entry) => ({ entry, source, operation: null }));
      },
    }),
    events: t.field({
      type: [TraceEvent],
      description: 'The events that it would emit.',
      resolve: ({ diagnostics, error }) =>
        diagnostics
          .filter(
            ({ event, inSuccessfulContractCall }) =>
              error === null && inSuccessfulContractCall && event.type !== 'diagnostic',
          )
          .map(({ event }) => event),
    }),
    diagnostics: t.field({
      type: [TraceEvent],
      description: 'Its whole trace.',
      resolve: ({ diagnostics }) => diagnostics.map(({ event }) => event),
    }),
    restorePreamble: t.field({
      type: RestorePreamble,
      nullable: true,
      description: 'Null unless entries must be restored first.',
      resolve: (simulation) => simulation.restoration && simulation,
    }),
    transaction: t.field({
      type: 'Base64',
      nullable: true,
      description:
        'The envelope with its resources, fee and authorisations, ready to sign; null if it would fail or has a `restorePreamble`.',
      resolve: assemble,
    }),
  }),
});

const AuthMode = enumType('AuthMode', 'How a simulation treats authorisation.', {
  enforce: "Checks the transaction's own entries. RPC's choice when it has some.",
  record: "Finds the entries that are needed. RPC's choice when it has none.",
  record_allow_nonroot: 'Also finds those that do not begin at the first call.',
});

builder.queryField('simulateTransaction', (t) =>
  t.field({
    type: Simulation,
    description: 'Tries a Soroban transaction on the configured RPC, without applying it.',
    args: {
      xdr: t.arg({
        type: 'Base64',
        required: true,
        description: 'Its TransactionEnvelope, signed or not. Of a fee bump, the inner one is taken.',
      }),
      instructionLeeway: t.arg.int({ description: 'CPU instructions to add to the estimate.' }),
      authMode: t.arg({ type: AuthMode, description: 'How to treat authorisation.' }),
    },
    extensions: RPC_PRICE,
    resolve: (_, { xdr: envelope, ...options }, { gateway, session }) =>
      simulate({ rpc: gateway.rpc, session }, envelope, options),
  }),
);

const ContractRead = builder.objectRef<SimulationRecord>('ContractRead').implement({
  description: 'The answer to a call that is not applied.',
  fields: resultFields,
});

builder.objectField(Contract, 'read', (t) =>
  t.field({
    type: ContractRead,
    description:
      'Calls a function through the configured RPC, without a transaction. Nothing that it writes is kept.',
    args: {
      function: t.arg.string({ required: true, description: "The function's name." }),
      args: t.arg({
        type: 'JSON',
        description: 'Its arguments as plain JSON: an object by name, or a list in order.',
      }),
      source: t.arg({ type: 'Address', description: 'The account to call as. Few functions depend on it.' }),
    },
    extensions: RPC_PRICE,
    resolve: (contract, { function: name, args, source }, { gateway, session }) =>
      readContract({ rpc: gateway.rpc, session }, catalogOf(gateway), {
        contract,
        name,
        args,
        source: source ? expectAddress(source, 'GM', 'an account') : null,
      }),
  }),
);
