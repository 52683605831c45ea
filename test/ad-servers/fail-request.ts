import type { RequestFailure } from '../../agent/adapters/suite/index.ts';
import type { FakeServer } from './fake-server.ts';

const FAULTS = { before: 'failBefore', after: 'dropAfter', refuse: 'refuse' } as const;

/** A probe's `failRequest`, for a fake. */
export const failRequestOn = (fake: FakeServer) => (skip: number, failure: RequestFailure) => {
  fake.failOnce(FAULTS[failure], skip);
  return () => {
    const fired = fake.faultFor === undefined;
    fake.faultFor = undefined;
    return fired;
  };
};
