import { expect, test } from 'vitest';
import { money } from '../../model/money.ts';
import { metricsView } from '../books/figures.ts';
import { onlyRequested } from './requested-metrics.ts';

test('[guards.requested-metrics] of every figure, only those asked for and those required are left', () => {
  const counts = { clicks: 1, views: 2, completedViews: 3, viewableImpressions: 4, grps: 5, conversions: 6 };
  const view = metricsView({
    ...counts,
    impressions: 10,
    spend: money(5, 'USD'),
    conversionValue: money(20, 'USD'),
  });
  expect(onlyRequested(view, ['ctr'])).toEqual({ impressions: 10, spend: 5, ctr: 0.1 });
});
