// The only module that names prom-client, which upstream is renaming.
export { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
