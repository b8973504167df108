import type { NamedEvent } from '../../resolvers/contracts/event-names.ts';
import { typedToPlain } from '../../soroban/to-plain.ts';
import type { Context } from '../context.ts';
import { type Fields, optional } from '../fields.ts';

/** `name` and `fields`, for an event in history or in a simulation. */
export function namedEventFields<Parent extends object>(
  read: (parent: Parent, context: Context) => Promise<NamedEvent | null>,
): Fields<Parent> {
  // A client that asks for one of the two usually asks for both.
  const reads = new WeakMap<Parent, Promise<NamedEvent | null>>();
  function named(parent: Parent, context: Context): Promise<NamedEvent | null> {
    let event = reads.get(parent);
    if (!event) {
      reads.set(parent, (event = read(parent, context)));
      event.catch(() => reads.delete(parent));
    }
    return event;
  }
  return {
    name: optional(
      'String',
      'Its name in the spec that its contract had at the time, such as `Transfer`; null if that is unknown or declares no such event.',
      async (parent, context) => (await named(parent, context))?.name,
    ),
    fields: optional(
      'JSON',
      "Its topics and data as an object, under the spec's names; null whenever `name` is.",
      async (parent, context) => {
        const event = await named(parent, context);
        return (
          event &&
          Object.fromEntries(
            event.fields.map(({ name, type, value }) => [name, typedToPlain(event.spec, type, value)]),
          )
        );
      },
    ),
  };
}
