import { type ProcessorState, type ProcessorStatus, processorStatuses } from '../../resolvers/processors.ts';
import { builder } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Status } from '../status.ts';

const State = enumType<ProcessorState>('ProcessorState', 'What a processor is doing.', {
  CATCHING_UP: 'It is running, and is behind the index.',
  LIVE: 'It is running, and is within two ledgers of the index.',
  STOPPED: 'It has stopped, for the reason in `error`. Its tables stay as they were.',
  IDLE: 'No process is running it.',
});

const Processor = builder.objectRef<ProcessorStatus>('ProcessorStatus').implement({
  description: "One version of an operator's processor.",
  fields: (t) => ({
    name: t.exposeString('name', { description: 'Its name.' }),
    version: t.exposeInt('version', { description: 'Its version.' }),
    state: t.expose('state', { type: State, description: 'What it is doing.' }),
    ledger: t.exposeInt('ledger', {
      nullable: true,
      description: 'The last ledger counted in its tables; null if none is.',
    }),
    error: t.exposeString('error', {
      nullable: true,
      description: 'Why it has stopped; null unless it has.',
    }),
  }),
});

builder.objectFields(Status, (t) => ({
  processors: t.field({
    type: [Processor],
    description: 'The processors that have tables in the database.',
    resolve: (head, _, { gateway }) => processorStatuses(gateway.primary, head),
  }),
}));
