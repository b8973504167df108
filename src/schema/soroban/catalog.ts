import { Catalog } from '../../resolvers/contracts/catalog.ts';
import { perGateway } from '../context.ts';

export const catalogOf = perGateway((gateway) => new Catalog(gateway));
