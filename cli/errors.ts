/** The command was called wrongly: exit code 2. Any other error gives 1. */
export class UsageError extends Error {}

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | null)?.code;
