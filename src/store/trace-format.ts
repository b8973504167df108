// How a body holds the calls that its envelope does not name. This is part of the stored format.
import type { TracedCall } from '../soroban/call-trace.ts';
import type { Failure } from '../soroban/failure.ts';
import { textOf, toByteString } from '../stellar/text.ts';
import * as xdr from '../stellar/xdr.ts';

const UNBOUNDED = 2 ** 32 - 1;
const Ending = { UNKNOWN: 0, RETURNED: 1, FAILED: 2 } as const;

// Addresses are written as the footprint has them, so that packing finds them there.
function writeCall(
  writer: xdr.Writer,
  { depth, contract, functionName, data, result, failure }: TracedCall,
): void {
  writer.int32(depth);
  xdr.ScAddress.write(writer, contract);
  writer.string(functionName, UNBOUNDED);
  writer.raw(data.bytes);
  writer.int32(result ? Ending.RETURNED : failure ? Ending.FAILED : Ending.UNKNOWN);
  if (result) writer.raw(result.bytes);
  else if (failure) writeFailure(writer, failure);
}

function writeFailure(writer: xdr.Writer, { error, contract, message }: Failure): void {
  xdr.ScError.write(writer, error);
  writer.int32(Number(contract !== null));
  if (contract !== null) xdr.ScAddress.write(writer, contract);
  writer.string(toByteString(message ?? ''), UNBOUNDED);
}

function readCall(reader: xdr.Reader): TracedCall {
  const depth = reader.int32();
  const contract = xdr.ScAddress.read(reader);
  const functionName = reader.string(UNBOUNDED);
  const data = xdr.Encoded.next(xdr.ScVal, reader);
  const ending = reader.int32();
  const result = ending === Ending.RETURNED ? xdr.Encoded.next(xdr.ScVal, reader) : null;
  const failure = ending === Ending.FAILED ? readFailure(reader) : null;
  return { depth, contract, functionName, data, result, failure };
}

function readFailure(reader: xdr.Reader): Failure {
  return {
    error: xdr.ScError.read(reader),
    contract: reader.bool() ? xdr.ScAddress.read(reader) : null,
    message: textOf(reader.string(UNBOUNDED)) || null,
  };
}

export const TRACE: xdr.Codec<TracedCall[]> = {
  read: (reader) => Array.from({ length: reader.length(UNBOUNDED, 4) }, () => readCall(reader)),
  skip: (reader) => void TRACE.read(reader),
  write(writer, calls) {
    writer.int32(calls.length);
    for (const call of calls) writeCall(writer, call);
  },
};
