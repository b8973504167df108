import { unescape } from 'node:querystring';
import { decodeStrkey } from './strkey.ts';

const KEY_LENGTH = 56;
const BASE32_RUN = /[A-Z2-7]{56,}/g;
/** Wider than a valid key: one with a wrong or missing letter still gives itself away. It may follow a JSON escape. */
const LIKE_A_KEY = /(?<=^|[^A-Z0-9]|\\[nrt])S[A-D][A-Z2-7]{40,}/gi;

function isSecretKey(text: string): boolean {
  return text[0] === 'S' && decodeStrkey(text) !== null;
}

/** Whether a text has a valid S… strkey, even if capitals or digits run into it on one side. */
export function holdsSecretKey(text: string): boolean {
  if (text.length < KEY_LENGTH) return false;
  return (text.match(BASE32_RUN) ?? []).some((run) => {
    if (run.length === KEY_LENGTH) return isSecretKey(run);
    // A muxed address can end in a valid key by chance.
    return (
      (isSecretKey(run.slice(0, KEY_LENGTH)) || isSecretKey(run.slice(-KEY_LENGTH))) && !decodeStrkey(run)
    );
  });
}

/** Tries every place, which in base64 or an address would now and then find a valid checksum by chance. */
export function bytesHoldSecretKey(bytes: Buffer): boolean {
  const candidates = bytes.toString('latin1').matchAll(/(?=(S[A-D][A-Z2-7]{54}))/g);
  return candidates.some(([, text]) => isSecretKey(text!));
}

export function urlHoldsSecretKey(url: string): boolean {
  return url.length >= KEY_LENGTH && holdsSecretKey(unescape(url));
}

export function hideSecretKeys(text: string): string {
  return text.replace(LIKE_A_KEY, 'S…');
}
