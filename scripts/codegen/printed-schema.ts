// A plugin of GraphQL Code Generator. The schema that it hands to plugins is sorted by name again.
import { printInReadingOrder } from '../../src/schema/reading-order.ts';
import { buildSchema } from '../../src/schema/schema.ts';

export function plugin(): string {
  return `${printInReadingOrder(buildSchema())}\n`;
}
