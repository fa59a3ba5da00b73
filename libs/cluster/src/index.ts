export {
  isPackingNext,
  isQueued,
  JobQueue,
  packJobId,
  QUEUE,
  type QueueCounts,
  type QueuedJob,
} from './job-queue';
export * from './jobs';
export { Leases } from './leases';
export { Ledger, topics, type Standing } from './ledger';
export { News } from './news';
export { decodePayload, encodePayload } from './payload';
export {
  checkRedisUrl,
  connectRedis,
  probeRedis,
  REDIS_IS_AWAY,
  REDIS_IS_FULL,
  redisTroubleOf,
  redisUsage,
  type Redis,
  type RedisUsage,
} from './redis';
export { isCompatible, Roster, type Announcement, type Underway } from './roster';
export { stateOf } from './source-state';
