import { warnStaff } from '../../sales/avails/warnings.ts';
import { bookingJobs } from '../../sales/booking/jobs.ts';
import { deliveryJobs } from '../../sales/delivery/jobs.ts';
import { DEFAULT_OPTIMIZATION, takesGoals } from '../../sales/rules/goals.ts';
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
  jobs: [...bookingJobs, ...deliveryJobs, warnStaff],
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
