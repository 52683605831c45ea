// What an adapter's module can import from `avails` inside a running agent.
export { z } from 'zod';
export { secretRef } from '../../crds/fields.ts';
export { addDays, dayOf, startOfDay } from '../model/calendar.ts';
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
} from '../model/money.ts';
export { defineAdapter } from '../model/ad-server/contract.ts';
export { AdapterError, isAdapterError } from '../model/ad-server/errors.ts';
export { dryRunId, isDryRunId, isMarked, markedName, packagesAfterUpdate } from './markers.ts';
export { METRO_SYSTEMS, POSTAL_SYSTEMS } from '../model/ad-server/records.ts';
export { createVendorHttp } from './vendor-http.ts';
