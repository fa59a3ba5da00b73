// Takes binary records apart. They lie at TABLES, and each of KEYS and VALUES gets two columns of `count` words.
import { KEYS, TABLES, VALUES } from './memory';

/** The others are places within a record of `stride` words. KEYS gets the keys' low and high halves, VALUES the sizes and times. */
export function splitRecords(count: u32, stride: u32, time: u32, key: u32, size: u32): void {
  copyField(key, stride, count, KEYS);
  copyField(key + 1, stride, count, KEYS + 4 * count);
  copyField(size, stride, count, VALUES);
  copyField(time, stride, count, VALUES + 4 * count);
}

function copyField(field: u32, stride: u32, count: u32, target: usize): void {
  const step = stride << 2;
  let source = TABLES + (field << 2);
  const end = target + (count << 2);
  for (; target + 16 <= end; target += 16, source += 4 * step) {
    let words = v128.load32_zero(source);
    words = v128.load32_lane(source + step, words, 1);
    words = v128.load32_lane(source + 2 * step, words, 2);
    v128.store(target, v128.load32_lane(source + 3 * step, words, 3));
  }
  for (; target < end; target += 4, source += step) store<u32>(target, load<u32>(source));
}
