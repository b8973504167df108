import { builder } from './builder.ts';

builder.mutationType({ description: 'Requests that change something, here or on the network.' });
