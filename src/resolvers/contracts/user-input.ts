// No error here repeats what it was given: that may be a secret key, pasted by mistake.
import { RequestError } from '../../runtime/request-error.ts';
import { ValueError } from '../../stellar/json-input.ts';
import { bytesHoldSecretKey } from '../../stellar/secret-keys.ts';
import * as xdr from '../../stellar/xdr.ts';

/** RPC takes requests of 512 KiB, and base64 makes four bytes of three. */
const MOST_ENVELOPE_BYTES = 380 * 1024;

export function refuse(problem: string): never {
  throw new RequestError('BAD_USER_INPUT', problem);
}

/** Tells the client when its JSON is not the value that a spec asks for. */
export function checkingInput<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof ValueError) refuse(`${error.message}.`);
    throw error;
  }
}

export function parseEnvelope(bytes: Buffer): xdr.Encoded<xdr.TransactionEnvelope> {
  if (bytes.length > MOST_ENVELOPE_BYTES) {
    throw new RequestError('LIMIT_EXCEEDED', `A transaction can have ${MOST_ENVELOPE_BYTES} bytes at most.`, {
      limit: MOST_ENVELOPE_BYTES,
    });
  }
  // Inside XDR, as a memo or an argument, a secret key would be published for good.
  if (bytesHoldSecretKey(bytes)) refuse('This transaction holds a secret key, so it was not sent anywhere.');
  try {
    xdr.decode(xdr.TransactionEnvelope, bytes);
  } catch (error) {
    if (!(error instanceof xdr.XdrError)) throw error;
    refuse('`xdr` is not a TransactionEnvelope in base64. With the SDK, pass `transaction.toXDR()`.');
  }
  return xdr.Encoded.from(xdr.TransactionEnvelope, bytes);
}

/** The transaction proper: for a fee bump, the inner one. */
export function innerEnvelope(
  envelope: xdr.TransactionEnvelope,
): Exclude<xdr.TransactionEnvelope, { type: 'envelopeTypeTxFeeBump' }> {
  return envelope.type === 'envelopeTypeTxFeeBump' ? envelope.value.tx.innerTx : envelope;
}
