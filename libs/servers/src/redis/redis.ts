import { microsecondsOf } from '@cachesweep/base';
import type { Key } from '@cachesweep/policies';
import type { Application, Server, ServerContext } from '../server';
import { ExpiryCycle, type CycleSettings } from './expiry-cycle';
import { BYTES_PER_BUCKET, BYTES_PER_COMMAND, RELEASES, replyBufferBytes, type Release } from './memory';
import { Frequency, IdleTime, SoonestDeadline, type Order } from './orders';
import { EvictionPool } from './pool';
import { ABSENT, ALL_KEYS, KEYS_WITH_TTL, Records } from './records';
import { NO_KEY, Table } from './table';

export interface RedisSettings extends CycleSettings {
  /** The two halves of the maxmemory-policy's name. */
  readonly scope: 'allkeys' | 'volatile';
  readonly order: 'lru' | 'lfu' | 'random' | 'ttl';
  readonly server: string;
  readonly samples?: number;
  readonly pool?: number;
  readonly logFactor?: number;
  readonly decayTime?: number;
  readonly base?: number;
  readonly clients?: number;
  readonly quantum?: number;
  readonly keyLength: number;
}

/** Past this many keys to a bucket, a table grows even if keys must be evicted for it. */
const HIGHEST_LOAD = 1.618;
const LOWEST_LOAD = 0.1;

/** What the server takes before it holds a key. */
export function baseOf(
  { base, clients, server }: Pick<RedisSettings, 'base' | 'clients' | 'server'>,
  context: Application,
): number {
  if (base !== undefined) return base;
  const { emptyServer, client } = RELEASES[server];
  // An application needs at least one connection, GET and SET.
  const { clients: logged = 1, commands = 2, batchBytes } = context;
  return (
    emptyServer + (clients ?? logged) * (client + replyBufferBytes(batchBytes)) + commands * BYTES_PER_COMMAND
  );
}

export class Redis implements Server {
  usedBytes: number;
  private now = -Infinity;
  private nextSecond = -Infinity;
  private readonly release: Release;
  private readonly quantum: number;
  private readonly records: Records;
  private readonly all: Table;
  private readonly withTtl: Table;
  private readonly evictable: Table;
  /** The random policies have none. */
  private readonly order: Order | undefined;
  private readonly pool: EvictionPool;
  private readonly samples: Int32Array;
  private readonly cycle: ExpiryCycle;

  constructor(
    private readonly context: ServerContext,
    private readonly settings: RedisSettings,
  ) {
    const { keyCount, random } = context;
    this.release = RELEASES[settings.server];
    this.quantum = settings.quantum ?? this.release.quantum;
    this.records = new Records(keyCount);
    const salt = random.bits();
    this.all = new Table(this.records, ALL_KEYS, salt);
    this.withTtl = new Table(this.records, KEYS_WITH_TTL, salt);
    this.evictable = settings.scope === 'allkeys' ? this.all : this.withTtl;
    this.order = this.createOrder();
    this.pool = new EvictionPool(settings.pool ?? 0);
    this.samples = new Int32Array(settings.samples ?? 0);
    this.cycle = new ExpiryCycle(this.withTtl, this.records, settings, (key) => this.expire(key));
    this.usedBytes = baseOf(settings, context) + 2 * this.all.buckets * BYTES_PER_BUCKET;
  }

  advance(now: number): void {
    while (this.cycle.due <= now) {
      this.cycle.step(now);
      this.shrinkIfSparse(this.all);
      this.shrinkIfSparse(this.withTtl);
    }
    this.now = now;
    if (now < this.nextSecond) return;
    this.nextSecond = Math.floor(now) + 1;
    this.order?.tick(Math.floor(now));
  }

  lookUp(key: Key): boolean {
    this.makeRoom(0);
    return this.find(key);
  }

  store(key: Key, size: number, ttl: number, keyLength: number): boolean {
    const valueLength = Math.max(0, size - keyLength);
    // The value is in memory by the time that the server looks at its limit.
    if (!this.makeRoom(valueLength)) return false;
    if (!this.find(key)) {
      this.addTo(this.all, key);
      this.order?.insert(key);
    }
    const bytes = this.release.bytesOf(
      keyLength || this.settings.keyLength,
      valueLength,
      ttl > 0,
      this.quantum,
    );
    this.usedBytes += bytes - this.records.bytes(key);
    // To the microsecond, so that it compares exactly with a later time.
    const deadline = ttl > 0 ? microsecondsOf(this.now + ttl) / 1e6 : Infinity;
    const hadTtl = Number.isFinite(this.records.deadline(key));
    this.records.set(key, deadline, bytes);
    if (ttl > 0) {
      if (!hadTtl) this.addTo(this.withTtl, key);
      this.cycle.noteDeadline(deadline);
    } else if (hadTtl) this.withTtl.remove(key);
    return true;
  }

  delete(key: Key): void {
    this.makeRoom(0);
    if (this.records.deadline(key) !== ABSENT) this.remove(key);
  }

  deadlineOf(key: Key): number {
    return this.records.deadline(key);
  }

  lists(): ReturnType<Server['lists']> {
    const keys = { name: 'keys', keys: this.all.keys().sort((a, b) => a - b) };
    const pooled = this.pool.bestFirst().filter((key) => this.isEvictable(key));
    return this.order ? [keys, { name: 'pool', keys: [...new Set(pooled)] }] : [keys];
  }

  private createOrder(): Order | undefined {
    const { records, context } = this;
    const { order, logFactor = 0, decayTime = 0 } = this.settings;
    if (order === 'lru') return new IdleTime(records);
    if (order === 'lfu') return new Frequency(records, logFactor, decayTime, context.random);
    return order === 'ttl' ? new SoonestDeadline(records) : undefined;
  }

  private find(key: Key): boolean {
    const deadline = this.records.deadline(key);
    if (deadline > this.now) {
      this.order?.access(key);
      return true;
    }
    if (deadline !== ABSENT) this.expire(key);
    return false;
  }

  /** What the server does before each command. False if it stays over its limit. */
  private makeRoom(incoming: number): boolean {
    while (this.usedBytes + incoming > this.context.limit) {
      if (this.evictable.size === 0) return false;
      const victim = this.order ? this.bestOfPool(this.order) : this.evictable.pick(this.context.random);
      if (victim === NO_KEY) continue;
      this.remove(victim);
      this.context.departures.evicted(victim);
    }
    return true;
  }

  private bestOfPool(order: Order): Key {
    const { pool, samples } = this;
    const found = this.evictable.sample(samples, this.context.random);
    for (let at = 0; at < found; at++) pool.offer(samples[at], order.score(samples[at]));
    while (pool.size > 0) {
      const key = pool.takeBest();
      if (this.isEvictable(key)) return key;
    }
    return NO_KEY;
  }

  private isEvictable(key: Key): boolean {
    const deadline = this.records.deadline(key);
    return deadline !== ABSENT && (deadline !== Infinity || this.evictable === this.all);
  }

  private expire(key: Key): void {
    this.remove(key);
    this.context.departures.expired(key);
  }

  private remove(key: Key): void {
    this.all.remove(key);
    if (this.records.deadline(key) !== Infinity) this.withTtl.remove(key);
    this.usedBytes -= this.records.bytes(key);
    this.records.set(key, ABSENT, 0);
  }

  private addTo(table: Table, key: Key): void {
    if (table.size >= table.buckets) {
      const buckets = Table.bucketsFor(table.size + 1);
      const fits = this.usedBytes + buckets * BYTES_PER_BUCKET <= this.context.limit;
      if (fits || table.size > HIGHEST_LOAD * table.buckets) this.resize(table, buckets);
    }
    table.add(key);
  }

  private shrinkIfSparse(table: Table): void {
    const buckets = Table.bucketsFor(table.size);
    if (table.size < LOWEST_LOAD * table.buckets && buckets < table.buckets) this.resize(table, buckets);
  }

  private resize(table: Table, buckets: number): void {
    this.usedBytes += (buckets - table.buckets) * BYTES_PER_BUCKET;
    table.resize(buckets);
  }
}
