import type { ArgumentRef } from '@pothos/core';
import type { Types } from '../builder.ts';

/** The arguments that a query and its subscription share, by the shape that their resolvers see. */
export type Arguments<Shape> = { [Name in keyof Shape]-?: ArgumentRef<Types, Shape[Name]> };

/** One round trip to the database. */
export const READ_COST = 200;
