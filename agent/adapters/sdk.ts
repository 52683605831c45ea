// What an adapter's module can import from `avails` inside a running agent.
export { z } from 'zod';
export { secretRef } from '../../crds/fields.ts';
export { addDays, dayOf, startOfDay } from '../sales/calendar.ts';
export {
  allocate,
  compare,
  formatMoney,
  fromMicros,
  money,
  scale,
  subtract,
  sum,
  toMicros,
  toNumber,
  unitsFor,
} from '../sales/money.ts';
export { defineAdapter } from './contract.ts';
export { AdapterError, isAdapterError } from './errors.ts';
export { dryRunId, isDryRunId, isMarked, markedName, packagesAfterUpdate } from './markers.ts';
export { METRO_SYSTEMS, POSTAL_SYSTEMS } from './model.ts';
export { createVendorHttp } from './vendor-http.ts';
