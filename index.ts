export * from './agent/adapters/sdk.ts';
export type * from './agent/model/ad-server/contract.ts';
export type * from './agent/model/ad-server/reconciler.ts';
export type * from './agent/model/ad-server/records.ts';
export type { AdapterErrorOptions } from './agent/model/ad-server/errors.ts';
export type {
  VendorHttp,
  VendorHttpOptions,
  VendorReply,
  VendorRequest,
} from './agent/adapters/vendor-http.ts';
export type { Money } from './agent/model/money.ts';
export type { SecretRef } from './crds/fields.ts';
export type { Channel, FormatKind, FormatSpec, PricingModel } from './crds/tenant/product.ts';
export * from './agent/adapters/suite/index.ts';
export { Trial } from './agent/adapters/suite/trial.ts';
