import { allocate } from '../memory';

/**
 * A set of whole numbers that finds the next smaller member quickly. Each bit of the upper level says whether a
 * word of the lower has any bit set, and each bit of the top does so for the upper. 0 is always a member.
 */
@unmanaged
export class BitTree {
  private lower: usize;
  private upper: usize;
  private top: usize;
  private end: usize;

  open(limit: u32): void {
    this.lower = allocate((limit >>> 3) + 16);
    this.upper = allocate((limit >>> 9) + 8);
    this.top = allocate((limit >>> 15) + 8);
    this.end = this.top + (limit >>> 15) + 8;
  }

  reset(): void {
    memory.fill(this.lower, 0, this.end - this.lower);
    this.add(0);
  }

  @inline has(value: u32): bool {
    return ((load<u64>(wordOf(this.lower, value)) >>> value) & 1) !== 0;
  }

  @inline add(value: u32): void {
    this.addBits(value, (<u64>1) << value);
  }

  /** A bit for each of at least 56 numbers from `first` on. */
  @inline bitsFrom(first: u32): u64 {
    return load<u64>(this.lower + (first >>> 3)) >>> (first & 7);
  }

  /** Adds from 1 to 63 consecutive numbers. */
  @inline addRun(first: u32, count: u32): void {
    const bits = ((<u64>1) << count) - 1;
    const inWord = min(count, 64 - (first & 63));
    this.addBits(first, bits << first);
    if (inWord < count) this.addBits(first + inWord, bits >>> inWord);
  }

  /** `bits` are for the word that holds `value`. */
  @inline private addBits(value: u32, bits: u64): void {
    if (setBits(wordOf(this.lower, value), bits) && setBit(this.upper, value >>> 6))
      setBit(this.top, value >>> 12);
  }

  /** Takes out the `count` largest members, of which `value` is the first, and gives the next. */
  @inline removeSeveral(value: u32, count: u32): u32 {
    while (count > 0) {
      const word = load<u64>(wordOf(this.lower, value));
      const inRow = min(count, <u32>clz(~(word << ~value)));
      const lowest = value + 1 - inRow;
      store<u64>(wordOf(this.lower, value), word & (u64.MAX_VALUE >>> ~lowest));
      value = this.removeLargest(lowest);
      count -= inRow;
    }
    return value;
  }

  /** Takes out the largest member, and gives the next. */
  @inline removeLargest(value: u32): u32 {
    const left = clearBit(this.lower, value);
    return left !== 0 ? (value & ~63) | highestBit(left) : this.largestBefore(value >>> 6);
  }

  /** For a word of the lower level that has just lost its last bit. */
  @inline private largestBefore(word: u32): u32 {
    let upperWord = word >>> 6;
    let bits = clearBit(this.upper, word);
    if (bits === 0) {
      let topWord = upperWord >>> 6;
      bits = clearBit(this.top, upperWord);
      while (bits === 0) bits = load<u64>(this.top + (--topWord << 3));
      upperWord = (topWord << 6) | highestBit(bits);
      bits = load<u64>(this.upper + (upperWord << 3));
    }
    const lowerWord = (upperWord << 6) | highestBit(bits);
    return (lowerWord << 6) | highestBit(load<u64>(this.lower + (lowerWord << 3)));
  }
}

function wordOf(level: usize, bit: u32): usize {
  return level + ((bit >>> 6) << 3);
}

function highestBit(word: u64): u32 {
  return 63 ^ (<u32>clz(word));
}

/** Says whether the word was empty. */
function setBits(word: usize, bits: u64): bool {
  const before = load<u64>(word);
  store<u64>(word, before | bits);
  return before === 0;
}

function setBit(level: usize, bit: u32): bool {
  return setBits(wordOf(level, bit), (<u64>1) << bit);
}

/** Gives what is left of the word. */
function clearBit(level: usize, bit: u32): u64 {
  const left = load<u64>(wordOf(level, bit)) & ~((<u64>1) << bit);
  store<u64>(wordOf(level, bit), left);
  return left;
}
