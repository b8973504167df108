/**
 * A fault that retrying will not mend and whose message tells the operator the cause. The command line
 * prints it without a stack trace.
 */
export class OperatorError extends Error {}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
