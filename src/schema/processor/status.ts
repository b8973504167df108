import { type ProcessorState, type ProcessorStatus, processorStatuses } from '../../resolvers/processors.ts';
import { addFields, enumType, field, objectType, optional } from '../fields.ts';
import { Status } from '../status.ts';

const State = enumType<ProcessorState>('ProcessorState', 'What a processor is doing.', {
  CATCHING_UP: 'It is running, and is behind the index.',
  LIVE: 'It is running, and is within two ledgers of the index.',
  STOPPED: 'It has stopped, for the reason in `error`. Its tables stay as they were.',
  IDLE: 'No process is running it.',
});

const Processor = objectType<ProcessorStatus>('ProcessorStatus', "One version of an operator's processor.", {
  name: field('String', 'Its name.', ({ name }) => name),
  version: field('Int', 'Its version.', ({ version }) => version),
  state: field(State, 'What it is doing.', ({ state }) => state),
  ledger: optional('Int', 'The last ledger counted in its tables; null if none is.', ({ ledger }) => ledger),
  error: optional('String', 'Why it has stopped; null unless it has.', ({ error }) => error),
});

addFields(Status, {
  processors: field([Processor], 'The processors that have tables in the database.', (head, { gateway }) =>
    processorStatuses(gateway.primary, head),
  ),
});
