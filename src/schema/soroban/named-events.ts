import type { FieldMap } from '@pothos/core';
import type { NamedEvent } from '../../resolvers/contracts/event-names.ts';
import { typedToPlain } from '../../soroban/to-plain.ts';
import type { ObjectFields } from '../builder.ts';
import type { Context } from '../context.ts';
import { enumType } from '../enums.ts';

const NameSource = enumType('EventNameSource', "Where an event's name and fields come from.", {
  spec: "Its contract's own spec, or the built-in one of an asset.",
  config: "The gateway's config.",
  standard: 'SEP-41 or SEP-50, whose shape it has. Any contract can emit that shape.',
});

/** `name` and `fields`, for an event in history or in a simulation. */
export function namedEventFields<Parent extends object>(
  t: ObjectFields<Parent>,
  read: (parent: Parent, context: Context) => Promise<NamedEvent | null>,
): FieldMap {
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
    name: t.string({
      nullable: true,
      description:
        "Its name, such as `Transfer`: from the gateway's config, the spec that its contract had at the time, or a token standard. Null if none has such an event.",
      resolve: async (parent, _, context) => (await named(parent, context))?.name,
    }),
    nameSource: t.field({
      type: NameSource,
      nullable: true,
      description: 'Which of those named it; null whenever `name` is.',
      resolve: async (parent, _, context) => {
        const event = await named(parent, context);
        return event && (event.spec.origin ?? 'spec');
      },
    }),
    fields: t.field({
      type: 'JSON',
      nullable: true,
      description: "Its topics and data as an object, under the spec's names; null whenever `name` is.",
      resolve: async (parent, _, context) => {
        const event = await named(parent, context);
        return (
          event &&
          Object.fromEntries(
            event.fields.map(({ name, type, value }) => [name, typedToPlain(event.spec, type, value)]),
          )
        );
      },
    }),
  };
}
