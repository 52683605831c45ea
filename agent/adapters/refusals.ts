import { AdapterError } from '../model/ad-server/errors.ts';

export const unsupported = (field: string, message: string): AdapterError =>
  new AdapterError('permanent', message, { code: 'UNSUPPORTED_FEATURE', field });

export const invalid = (field: string, message: string): AdapterError =>
  new AdapterError('permanent', message, { field });

/** For what only the publisher can mend. */
export const misconfigured = (message: string): AdapterError =>
  new AdapterError('permanent', message, { code: 'CONFIGURATION_ERROR' });
