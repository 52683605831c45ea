import { AdcpError } from '../model/errors.ts';

/** Refuses a field for a fault that the JSON Schema cannot state. `why` goes on from the field's name. */
export const invalid = (field: string, why: string): AdcpError =>
  new AdcpError('INVALID_REQUEST', `${field} ${why}.`, { field });
