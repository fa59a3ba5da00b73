// Slots for a disk's blocks, which crowd together: 64 neighbours share a page of slots, and only pages are hashed.
// The directory is small enough for the processor's cache, and a run of blocks looks into it once for each page.

export const PAGE_SLOTS: u64 = 64;
const PAGE_BYTES: u32 = 4 * <u32>PAGE_SLOTS;
/** A page's first number, and then its address or 0. */
const ENTRY_BYTES: u32 = 16;

let directory: usize = 0;
let mask: u32 = 0;
let nextPage: usize = 0;
let end: usize = 0;

/** An eighth of the bytes, which are a power of two, is for the directory. That keeps it under half full. */
export function openPages(start: usize, bytes: u32): void {
  memory.fill((directory = start), 0, bytes / 8);
  mask = bytes / 8 / ENTRY_BYTES - 1;
  nextPage = start + bytes / 8;
  end = start + bytes;
}

/** The address of the page that starts with a number. It is 0 if that would be a new page, and none is left. */
export function pageOf(first: u64, hash: u32): usize {
  let entry = directory + (hash & mask) * ENTRY_BYTES;
  for (let page: usize; (page = load<u32>(entry, 8)) !== 0; entry = directory + (++hash & mask) * ENTRY_BYTES)
    if (load<u64>(entry) === first) return page;
  if (nextPage === end) return 0;
  const page = nextPage;
  nextPage += PAGE_BYTES;
  memory.fill(page, 0, PAGE_BYTES);
  store<u64>(entry, first);
  store<u32>(entry, page, 8);
  return page;
}
