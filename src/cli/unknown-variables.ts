import type { Command } from 'commander';
import { suggestionList } from 'graphql/jsutils/suggestionList.js';

const PREFIX = 'SEXTANT_';
/** Kubernetes and Docker's links set these for any service whose name begins with "sextant". */
const SERVICE_LINK = /_(SERVICE_(HOST|PORT)|PORT_\d+_(TCP|UDP))/;

function variablesOf({ options, commands }: Command): string[] {
  return [...options.flatMap(({ envVar }) => envVar ?? []), ...commands.flatMap(variablesOf)];
}

/** A warning for each `SEXTANT_*` variable that no command reads. Values are left out, since one may be a secret. */
export function unknownVariableWarnings(program: Command): string[] {
  const known = [...new Set(variablesOf(program))];
  const stemOf = (name: string): string => name.slice(PREFIX.length);
  return Object.entries(process.env)
    .filter(([name, value]) => name.toUpperCase().startsWith(PREFIX) && value && !known.includes(name))
    .filter(([name, value]) => !SERVICE_LINK.test(name) && !value!.startsWith('tcp://'))
    .map(([name]) => {
      const [nearest] = suggestionList(stemOf(name).toUpperCase(), known.map(stemOf));
      return `${name} is not one of Sextant's variables, and has no effect.${nearest ? ` Did you mean ${PREFIX}${nearest}?` : ''}`;
    });
}
