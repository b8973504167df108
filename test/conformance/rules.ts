// Deliberate differences that both history and state have. Their reasons are in docs/conformance.md.
import type { Loose } from '../support/graphql-client.ts';
import type { Run } from './check.ts';
import type { Reading } from './fields.ts';

const LAST_DATE = BigInt(Date.UTC(10_000, 0, 1) / 1000 - 1);

/** Accepts the reference's value under a named rule. */
export function by<Value>(run: Run, rule: string, theirs: Value) {
  run.rule(rule);
  return theirs;
}

/** Horizon drops NUL, and counts the bytes of a broken UTF-8 sequence one by one. `bytes` are the text's, in base64. */
export function printable(run: Run, ours: string | null, theirs: string, bytes?: string) {
  if (typeof bytes === 'string' && (ours ?? '') !== Buffer.from(bytes, 'base64').toString())
    return `${ours}, though its bytes are ${bytes}`;
  const legible = (text: string) => text.replaceAll('\0', '').replace(/\ufffd+/g, '\ufffd');
  return ours && ours !== theirs && legible(ours) === legible(theirs)
    ? by(run, 'unprintable-text', theirs)
    : ours;
}

/** The fields that hold a name or a date which anybody can choose. */
export function chosenFields(run: Run): Reading['fields'] {
  return {
    home_domain: ({ homeDomain }, theirs) => printable(run, homeDomain, theirs.home_domain),
    name: ({ name, nameBytes }, theirs) => printable(run, name, theirs.name, nameBytes),
    data_name: ({ dataName }, theirs) => printable(run, dataName, theirs.data_name),
    '*.abs_before'({ absBefore }, theirs: Loose) {
      const time = BigInt(theirs.abs_before_epoch);
      return absBefore === null && (time < 0n || time > LAST_DATE)
        ? by(run, 'far-dates', theirs.abs_before)
        : absBefore;
    },
  };
}
