import type { JobKind } from '../jobs/job.ts';
import { CHANNELS } from '../model/message.ts';
import { deliveryJob, forgetDeliveries } from './deliver.ts';

export { retryDelivery, webhookActivityOf } from './deliveries.ts';
export { queueAccountWebhook, queueReportWebhook, queueSlackMessage, queueTaskWebhook } from './queue.ts';
export { signWebhook } from './sign.ts';

export const outboxJobs: JobKind[] = [...CHANNELS.map(deliveryJob), forgetDeliveries];
