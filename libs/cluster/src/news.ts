import { entryOf } from '@cachesweep/base';
import { PROTOCOL } from './jobs';
import { PREFIX, type Redis } from './redis';

const CHANNEL = `${PREFIX}:${PROTOCOL}:news`;

/** Lua that tells coordinators of a change to the key in a variable. Where Redis denies that, the script goes on. */
export const tellOf = (key: string): string => `redis.pcall('PUBLISH', '${CHANNEL}', ${key})`;

/** Tells at once which keys have changed. News can be lost, so whoever listens also looks for itself now and then. */
export class News {
  private readonly subscriber: Redis;
  private readonly listeners = new Map<string, Set<() => void>>();
  private isSubscribed = false;

  constructor(redis: Redis) {
    this.subscriber = redis
      .duplicate({ autoResubscribe: false })
      .on('ready', () => void this.subscribe())
      .on('close', () => (this.isSubscribed = false))
      .on('message', (_channel, key: string) => this.listeners.get(key)?.forEach((hear) => hear()))
      // The first connection tells of Redis's trouble.
      .on('error', () => {});
  }

  /** Gives the function that ends it. */
  listen(key: string, hear: () => void): () => void {
    const listeners = entryOf(this.listeners, key, () => new Set()).add(hear);
    return () => {
      if (listeners.delete(hear) && listeners.size === 0) this.listeners.delete(key);
    };
  }

  /** To be called often. A connection that is silent is replaced, and while no news can come everyone looks. */
  async review(): Promise<void> {
    if (this.listeners.size === 0) return;
    if (this.isSubscribed) return void (await this.subscriber.ping().catch(() => {}));
    for (const listeners of this.listeners.values()) for (const hear of listeners) hear();
    await this.subscribe();
  }

  close(): void {
    this.subscriber.disconnect();
  }

  private async subscribe(): Promise<void> {
    this.isSubscribed = await this.subscriber.subscribe(CHANNEL).then(Boolean, () => false);
  }
}
