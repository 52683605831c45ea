import { mediaBuyJobs } from '../../jobs/media-buys.ts';
import { DEFAULT_OPTIMIZATION, takesGoals } from '../../sales/buys/rules/goals.ts';
import { buyScenarios } from '../testing/buy-scenarios.ts';
import { deliveryScenarios } from '../testing/delivery-scenarios.ts';
import type { Feature } from '../tool.ts';
import { createMediaBuy } from './create-media-buy.ts';
import { getMediaBuyDelivery } from './get-media-buy-delivery.ts';
import { getMediaBuys } from './get-media-buys.ts';
import { providePerformanceFeedback } from './provide-performance-feedback.ts';
import { reportUsage } from './report-usage.ts';
import { updateMediaBuy } from './update-media-buy.ts';
import { updatePerformanceIndex } from './update-performance-index.ts';

export const buys: Feature = {
  tools: [
    createMediaBuy,
    updateMediaBuy,
    getMediaBuys,
    getMediaBuyDelivery,
    providePerformanceFeedback,
    updatePerformanceIndex,
    reportUsage,
  ],
  scenarios: [...buyScenarios, ...deliveryScenarios],
  jobs: mediaBuyJobs,
  capabilities: ({ adapter: { capabilities } }) => ({
    media_buy: {
      propagation_surfaces: ['snapshot'],
      reporting_delivery_methods: capabilities.webhooks ? ['webhook'] : undefined,
      frequency_capping: capabilities.targeting.other.includes('frequency_cap') ? {} : undefined,
      supported_optimization_metrics: takesGoals(capabilities)
        ? DEFAULT_OPTIMIZATION.supported_metrics
        : undefined,
    },
  }),
};
