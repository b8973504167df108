// Valid XDR of any type, made from the schemas alone: neither codec under comparison has a hand in it.
import { type Definition, type Model, type Type } from '../../scripts/xdr/model.ts';

const EDGE_BYTES = [0x00, 0x00, 0x7f, 0x80, 0xff, 0xff, 0x41, 0x5c];
/** Below this, lists are empty and optional values absent, which ends every recursion. */
const DEPTH = 9;

/** Returns a function that draws a whole number below its argument. */
export function seeded(seed: number): (below: number) => number {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

export function words(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer).swap32();
}

/** At least `count` values of a type, with each arm of a union and each member of an enum among them. */
export function generate(model: Model, name: string, count: number, seed: number): Buffer[] {
  const draw = seeded(seed);

  function bytes(length: number): Buffer {
    const edgy = draw(3) === 0;
    const filled = draw(4) === 0 ? draw(length + 1) : length;
    const padded = Buffer.alloc((length + 3) & ~3);
    for (let i = 0; i < filled; i++) padded[i] = edgy ? EDGE_BYTES[draw(EDGE_BYTES.length)]! : draw(256);
    return padded;
  }

  function ofType(type: Type, depth: number): Buffer[] {
    const some = (length: number, element: Type) =>
      Array.from({ length }, () => ofType(element, depth + 1)).flat();
    switch (type.kind) {
      case 'int32':
      case 'uint32':
        return [bytes(4)];
      case 'int64':
      case 'uint64':
        return [bytes(8)];
      case 'bool':
        return [words(draw(2))];
      case 'opaque':
        return [bytes(type.length)];
      case 'varOpaque':
      case 'string': {
        const length = Math.min(type.maxLength, draw(70));
        return [words(length), bytes(length)];
      }
      case 'array':
      case 'option': {
        const length = depth > DEPTH ? 0 : Math.min(draw(3), type.kind === 'array' ? type.maxLength : 1);
        return [words(length), ...some(length, type.element)];
      }
      case 'fixedArray':
        return some(type.length, type.element);
      case 'named':
        return ofDefinition(model.get(type.name)!, depth + 1, draw(2 ** 20));
    }
  }

  function ofDefinition(definition: Definition, depth: number, choice: number): Buffer[] {
    switch (definition.kind) {
      case 'alias':
        return ofType(definition.type, depth);
      case 'struct':
        return definition.fields.flatMap(([, type]) => ofType(type, depth));
      case 'enum':
        return [words(definition.members[choice % definition.members.length]![0])];
      case 'union': {
        const { discriminant, type } = definition.arms[choice % definition.arms.length]!;
        return [words(discriminant), ...(type ? ofType(type, depth) : [])];
      }
    }
  }

  const root = model.get(name)!;
  const choices = root.kind === 'union' ? root.arms.length : root.kind === 'enum' ? root.members.length : 0;
  return Array.from({ length: Math.max(count, choices) }, (_, choice) =>
    Buffer.concat(ofDefinition(root, 0, choice)),
  );
}
