import { Command, InvalidArgumentError, Option } from 'commander';

/** A flag that can also be set by its `SEXTANT_*` variable. */
export function flag(syntax: string, description: string, parse?: (text: string) => unknown): Option {
  const option = new Option(syntax, description);
  option.env(`SEXTANT_${option.name().toUpperCase().replaceAll('-', '_')}`);
  return parse ? option.argParser(parse) : option;
}

/** A flag that may be repeated. Its variable holds values parted by `separator`. */
export function listFlag(syntax: string, description: string, separator: RegExp = /,/): Option {
  const option = flag(syntax, description);
  return option.argParser((text: string, earlier: string[] | undefined) => {
    const fromVariable = text === process.env[option.envVar!];
    return [
      ...(earlier ?? []),
      ...(fromVariable
        ? text
            .split(separator)
            .map((value) => value.trim())
            .filter(Boolean)
        : [text]),
    ];
  });
}

/** Digits may be grouped with commas or underscores, as explorers print them. */
export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^(\d+|\d{1,3}([,_]\d{3})+)$/.test(text.trim())
      ? Number(text.replace(/[,_]/g, ''))
      : Number.NaN;
    if (value >= least && value <= most) return value;
    const bounds = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`It must be a whole number ${bounds}.`);
  };
}

export const ledgerNumber = wholeNumber(1, 2 ** 30 - 1);

/** A day at most: a timer that is set past 24 days fires at once. */
export const seconds = wholeNumber(1, 86_400);

export function command(name: string, description: string, flags: Option[]): Command {
  const made = new Command(name).description(description);
  for (const option of flags) made.addOption(option);
  return made;
}
